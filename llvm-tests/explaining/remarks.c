// Remarks give the source line, the two values and the reason, or what stood in the way.
// RUN: clang -O2 -g -fpass-plugin=%plugin -Rpass=herbrand-eq -c %s -o %t.o 2>&1 | FileCheck %s --check-prefix=MADE
// RUN: clang -O2 -g -fpass-plugin=%plugin -Rpass-missed=herbrand-eq -c %s -o %t.o 2>&1 | FileCheck %s --check-prefix=MISSED
// RUN: clang -O2 -g -fpass-plugin=%plugin -fsave-optimization-record -foptimization-record-file=%t.yaml \
// RUN:   -foptimization-record-passes=herbrand-eq -c %s -o %t.o
// RUN: FileCheck %s --check-prefix=RECORD < %t.yaml
// RUN: clang -O2 -g -fpass-plugin=%plugin -c %s -o %t.o 2>&1 | count 0

struct pair { int first, second; };
int total;
void unknown(void);

__attribute__((noinline)) static void clear_second(struct pair *p) { p->second = 0; }

int forwarded(struct pair *p) {
  p->first = 42;
  clear_second(p);
  // MADE: remarks.c:[[#@LINE+8]]:{{[0-9]+}}: remark: replaced `p->first` by 42: {{.*}}summary of clear_second
  // RECORD:      --- !Passed
  // RECORD-NEXT: Pass: herbrand-eq
  // RECORD-NEXT: Name: loads
  // RECORD:      Line: [[#@LINE+4]],
  // RECORD:      Function: forwarded
  // RECORD:      New: '42'
  // RECORD:      Callee: clear_second
  return p->first;
}

int blocked(void) {
  total = 1;
  unknown();
  // MISSED: remarks.c:[[#@LINE+2]]:{{[0-9]+}}: remark: `total` is loaded again {{.*}} `unknown(...)` (line [[#@LINE-1]])
  // RECORD: --- !Missed
  return total;
}

// MISSED: remarks.c:[[#@LINE+1]]:{{[0-9]+}}: remark: {{.*}} difference is exported {{.*}} make it static
__attribute__((noinline)) int difference(int a, int b) { return a - b; }

int caller(int x) { return difference(x, x); }
