// The compiler adds calls of the program's hooks, which the IR does not show.
// RUN: %refuses %s -- -finstrument-functions | grep 'may change the meaning'
// RUN: %refuses %s -- -finstrument-functions-after-inlining | grep 'may change the meaning'
// RUN: %herbrand check %s --ignore-flag=-finstrument-functions -- -finstrument-functions | %all_hold
#include <assert.h>

static int calls;
__attribute__((no_instrument_function)) void __cyg_profile_func_enter(void *f, void *at) { calls++; }
__attribute__((no_instrument_function)) void __cyg_profile_func_exit(void *f, void *at) {}

static void helper(void) {}

int main(void) {
  int before = calls;
  helper();
  assert(calls == before);
}
