// The compiler adds calls of the program's hooks.
// RUN: %herbrand check %s | %all_hold
// RUN: not %herbrand check %s -- -finstrument-functions | FileCheck %s
// RUN: %refuses %s -- -finstrument-functions-after-inlining | grep 'may change the meaning'
#include <assert.h>

static int calls;
__attribute__((no_instrument_function)) void __cyg_profile_func_enter(void *f, void *at) { calls++; }
__attribute__((no_instrument_function)) void __cyg_profile_func_exit(void *f, void *at) {}

static void helper(void) {}

int main(void) {
  int before = calls;
  helper();
  // CHECK: :[[#@LINE+1]]: assert(calls == before) is unknown
  assert(calls == before);
}
