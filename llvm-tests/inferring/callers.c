// A field is followed through more callers than the pass would, and a note says where that ends.
// RUN: %herbrand infer %s --function outer | grep -v '| // [A-Z]' \
// RUN:   | FileCheck %s --implicit-check-not=budget
// RUN: env HERBRAND_OPTIONS=caller-depth=3 %herbrand infer %s --function outer \
// RUN:   | FileCheck %s --check-prefix=CUT
// CHECK: at return: known == seen
// CUT: note: in outer, a budget has run out, {{.*}} caller-depth=N
static int first(int *p) { return *p; }
static int second(int *p) { return first(p); }
static int third(int *p) { return second(p); }
static int fourth(int *p) { return third(p); }
static int fifth(int *p) { return fourth(p); }

void outer(int *p, int known) {
  *p = known;
  int seen = fifth(p);
  *p = 0;
}
