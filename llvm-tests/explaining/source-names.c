// With -g, remarks spell values as the source does, and say each fact once.
// RUN: clang -O2 -g -fpass-plugin=%plugin -Rpass=herbrand-eq -fno-caret-diagnostics -c %s -o %t.o 2>%t
// RUN: FileCheck %s --implicit-check-not=remark: < %t
// Without the variables' names there are still no value numbers.
// RUN: clang -O2 -fpass-plugin=%plugin -Rpass=herbrand-eq -fno-caret-diagnostics -c %s -o %t.o 2>&1 \
// RUN:   | FileCheck %s --check-prefix=LINES --implicit-check-not='{{%[0-9]}}'
// LINES: remark: replaced a load by parameter 2
// A later round that finds nothing more does not report that nothing was rewritten.
// RUN: env HERBRAND_OPTIONS=stats clang -O2 -fpass-plugin=%plugin -c %s -o %t.o 2>&1 \
// RUN:   | FileCheck %s --check-prefix=STATS --implicit-check-not='rewrites 0'
// STATS: herbrand-eq: rewrite.loads {{[0-9]+$}}

struct buffer {
  struct buffer *next;
  union { float ratio; int len; };
  struct { short x, y; } corners[4];
  long grid[3][5];
  char *touched;
};

__attribute__((noinline)) static void touch(struct buffer *p) { p->touched = 0; }

int member(struct buffer *p, int size) {
  p->len = size;
  touch(p);
  // CHECK: names.c:[[#@LINE+1]]:{{.*}} remark: replaced `p->len` by `size`: {{.*}} summary of touch
  return p->len;
}

int chain(struct buffer *p, long i) {
  struct buffer *last = p->next;
  last->corners[2].y = 7;
  touch(p);
  // CHECK: names.c:[[#@LINE+1]]:{{.*}} remark: replaced `last->corners[2].y` by 7:
  return last->corners[2].y;
}

long element(struct buffer *p, long i, long base) {
  p->grid[1][i] = base - 1;
  touch(p);
  // CHECK: names.c:[[#@LINE+1]]:{{.*}} remark: replaced `p->grid[1][i]` by `base - 1` (line [[#@LINE-2]])
  return p->grid[1][i];
}

static inline int inlined_twice(struct buffer *inner) {
  inner->len = 3;
  touch(inner);
  // CHECK: names.c:[[#@LINE+1]]:{{.*}} remark: replaced `inner->len` by 3:
  return inner->len;
}
int first_copy(struct buffer *p) { return inlined_twice(p); }
int second_copy(struct buffer *q) { return inlined_twice(q) + 1; }

static unsigned debit, credit;
static void book(unsigned depth) {
  if (depth == 0)
    return;
  debit = debit * 31 + 7;
  book(depth - 1);
  credit = credit * 31 + 7;
}

// The load of `credit` is replaced too, which is the same fact.
int balanced(unsigned seed, unsigned depth) {
  debit = credit = seed;
  book(depth);
  // CHECK: names.c:[[#@LINE+1]]:{{.*}} remark: replaced `debit == credit` by true: {{.*}} summary of book
  return debit == credit;
}
