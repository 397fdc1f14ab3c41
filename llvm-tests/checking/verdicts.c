// Each way in which an assertion holds or does not, in a library.
// GUARDS: marker-may-not-return assertion-without-entries vacuous-after-assumption assertion-not-entered
// GUARDS: check-drops-promises
// RUN: cd %S && not %herbrand check verdicts.c | FileCheck %s --match-full-lines

// CHECK: note: there is no main, so unknown code may use what these files export
#include <assert.h>
#include <stdlib.h>

void unknown(int *);
int input(void);
static unsigned debit, credit;
int exported;
volatile int port;

static void book(unsigned depth) {
  if (depth == 0)
    return;
  debit = debit * 31 + 7;
  book(depth - 1);
  credit = credit * 31 + 7;
}

void needs_the_pass(unsigned seed, unsigned depth) {
  debit = credit = seed;
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(debit == seed) holds, by LLVM alone
  assert(debit == seed);
  book(depth);
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(debit == credit) holds, by the summary of book
  assert(debit == credit);
}

void is_false(unsigned seed, unsigned depth) {
  debit = seed, credit = seed + 1;
  book(depth);
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(debit == credit) is unknown{{.*}}
  assert(debit == credit);
}

// LLVM folds the two steps on `sent` into one, which is like neither step on `received`.
static unsigned sent, received;
static unsigned mix(unsigned x) { return x >> 3 ^ 5; }
static void step(int n) {
  if (n == 0)
    return;
  sent = mix(mix(sent));
  step(n - 1);
  received = mix(received);
  step(n / 2);
  received = mix(received);
}
void as_written(unsigned seed, int n) {
  sent = received = seed;
  step(n);
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(sent == received) holds, by the summar{{.*}}step
  assert(sent == received);
}

void obstacles(int n, int (*callback)(void)) {
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(exported == 1) is unknown: `exported` may hold anything on entry to obstacles, which is exported, so this is a precondition
  assert(exported == 1);
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(n > 0) is unknown: `n` is a parameter of obstacles, which is exported, so this is a precondition
  assert(n > 0);
  int local = 1;
  unknown(&local);
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(local == 1) is unknown: `local` may be written by `unknown(...)` (line [[#@LINE-1]]), whose code is not in these files
  assert(local == 1);
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(input() == 2) is unknown: it depends on `input(...)` (line [[#@LINE+1]]), whose code is not in these files
  assert(input() == 2);
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(callback()) is unknown: it depends on `callback(...)` (line [[#@LINE+1]]), an indirect call
  assert(callback());
  port = 1;
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(port == 1) is unknown: `port` is volatile or atomic
  assert(port == 1);
}

void decided_by_clang(void) {
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(sizeof(char) == 1 && "a \"byte\"") holds, by LLVM alone
  assert(sizeof(char) == 1 && "a \"byte\"");
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(sizeof(char) == 2) is unknown: the condition is false on a path that may be taken
  assert(sizeof(char) == 2);
}

static void unused(int x) {
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(x == x) is unknown: clang generates no code for it{{.*}}
  assert(x == x);
}

static int verbose;
static void dropped(int x) {
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(x == 3) is unknown: its function is never called
  assert(x == 3);
}
void drops(int x) {
  if (verbose)
    dropped(x);
}

static void die(void) { exit(1); }
void after_exit(int x) {
  die();
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(x == 4) holds vacuously, as no run gets there, by LLVM alone
  assert(x == 4);
}

void behind_a_failure(int x) {
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(x != x) is unknown{{.*}}
  assert(x != x);
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(x == 5) is unknown: a run gets there only by failing an earlier assertion
  assert(x == 5);
}

void with_a_precondition(int x) {
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(x > 9) is unknown{{.*}}
  assert(x > 9);
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(x > 0) holds if the assertions before it do, by LLVM alone
  assert(x > 0);
}

// What the load would make undefined comes too late to prove anything.
int before_a_load(int *p) {
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(p) is unknown{{.*}}
  assert(p);
  return *p;
}

void unconditional(unsigned x) {
  // CHECK-NEXT: verdicts.c:[[#@LINE+2]]: assert(0) holds vacuously, as no run gets there, by LLVM alone
  if (x % 2 > 1)
    assert(0);
  // CHECK-NEXT: verdicts.c:[[#@LINE+2]]: assert(0) is unknown: `x` is a parameter{{.*}}
  if (x == 7)
    assert(0);
}

// One copy is true and one is not.
static inline void positive(int x) {
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(x > 0) is unknown{{.*}}
  assert(x > 0);
}
void copies(int x) { positive(1), positive(x); }

// LLVM would remove the first call, and its failure with it.
__attribute__((const, noinline)) static int checked(int x, int y) {
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(x == 1) is unknown{{.*}}
  assert(x == 1);
  return y * y;
}
int ignores_a_result(int y) { return (void)checked(2, y), checked(1, y); }

void twice_on_a_line(void) {
  int x = 1;
  // CHECK-NEXT: verdicts.c:[[#@LINE+2]]: assert(x == 1) holds, by LLVM alone
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(x == 1) is unknown{{.*}}
  assert(x == 1), x++, assert(x == 1);
}

// This body is only for inlining. Another file has the one whose address is returned.
inline void borrowed(int x) {
  // CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(x == 6) is unknown: `x` is a parameter of borrowed{{.*}}
  assert(x == 6);
}
void (*borrows(void))(int) { return borrowed(6), borrowed; }

#define NDEBUG
#include <assert.h>
// CHECK-NEXT: verdicts.c:[[#@LINE+1]]: assert(undeclared) is unknown: the source defines NDEBUG
void disabled(void) { assert(undeclared); }

// CHECK-NEXT: assertions that hold: 8 of 28, 6 by LLVM alone
