// IR that was compiled with the C library's `assert` gets the same care as source.
// RUN: clang -S -emit-llvm %s -o %t.ll
// RUN: not %herbrand check %t.ll | FileCheck %s
// An optimiser may have merged failures, which then name no assertion.
// RUN: clang -O2 -S -emit-llvm %s -o %t.ll
// RUN: not %herbrand check %t.ll | FileCheck %s --check-prefix=OPTIMISED
// OPTIMISED: assertions that hold: 0 of

#include <assert.h>
#include <stdlib.h>

void with_a_precondition(int x, int y) {
  // CHECK: assert.c:[[#@LINE+1]]: assert(x > 9 && y) is unknown
  assert(x > 9 && y);
  // CHECK: assert.c:[[#@LINE+1]]: assert(x > 0) holds if the assertions before it do
  assert(x > 0);
}

static void die(void) { exit(1); }
void after_exit(int x) {
  die();
  // CHECK: assert.c:[[#@LINE+1]]: assert(x == 4) holds vacuously
  assert(x == 4);
}
