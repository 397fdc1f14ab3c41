// An obstacle names what really stands in the way of a proof, or nothing.
// RUN: cd %S && not %herbrand check obstacles.c | FileCheck %s --match-full-lines

// CHECK: note: {{.*}}
#include <assert.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

// No call can write a copy that only this function knows.
struct Point { long x, y, z; };
void by_value(struct Point p) {
  printf("%ld", p.y);
  // CHECK-NEXT: obstacles.c:[[#@LINE+1]]: assert(p.x == 1) is unknown: `p.x` may hold anything on entry to by_value, which is exported, so this is a precondition
  assert(p.x == 1);
}

int choose(void);
static unsigned x, y;
static void recur(void) {
  if (choose()) {
    x = x * x + 1;
    recur();
    y = y * y + 1;
  }
}
void entered_again(unsigned seed) {
  x = y = seed;
  recur();
  // CHECK-NEXT: obstacles.c:[[#@LINE+1]]: assert(x == y) is unknown: `x` may be written by `choose(...)` (line [[#@LINE-9]]), whose code is not in these files; it may call entered_again, which is exported
  assert(x == y);
}

// Whatever the caller passes, these are not its duty.
void written_first(int *p, int *q) {
  *p = 1, *q = 2;
  // CHECK-NEXT: obstacles.c:[[#@LINE+1]]: assert(*p == 1) is unknown: `*p` may be written by {{[^,]*}}
  assert(*p == 1);
}
void always_true(unsigned a, unsigned b) {
  // CHECK-NEXT: obstacles.c:[[#@LINE+1]]: assert(a * b % 7 == a * b % 21 % 7 || a > b) is unknown: {{.*}}, which is exported
  assert(a * b % 7 == a * b % 21 % 7 || a > b);
}

// A static function has the obstacles of its arguments.
__attribute__((noinline)) static void inner(int n) {
  // CHECK-NEXT: obstacles.c:[[#@LINE+1]]: assert(n > 0) is unknown: it depends on `choose(...)` (line [[#@LINE+3]]), whose code is not in these files
  assert(n > 0);
}
void outer(void) { inner(choose()); }

void *left_open(double a) {
  errno = 0;
  void *block = malloc(100);
  // CHECK-NEXT: obstacles.c:[[#@LINE+1]]: assert(errno == 0) is unknown: it depends on `errno`, which a function of the library may set
  assert(errno == 0);
  double d = 0.1;
  // CHECK-NEXT: obstacles.c:[[#@LINE+1]]: assert(d * d - d * d != 0) is unknown: it depends on a floating-point result that may differ between builds
  assert(d * d - d * d != 0);
  return block;
}

// Neither an earlier assertion nor a branch that has ended decides whether a run gets here.
void after_others(int n) {
  // CHECK-NEXT: obstacles.c:[[#@LINE+1]]: assert(n > 0) is unknown{{.*}}
  assert(n > 0);
  if (n > 5)
    choose();
  // CHECK-NEXT: obstacles.c:[[#@LINE+1]]: assert(sizeof n == 1) is unknown: the condition is false on a path that may be taken
  assert(sizeof n == 1);
}
