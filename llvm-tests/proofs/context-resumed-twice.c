// A context that `swapcontext` has saved can be resumed again, after later stores.
// GUARDS: main-is-not-resumed check-swapcontext
// RUN: %verdicts %s
// RUN: cp %s %t.cpp && %verdicts %t.cpp
// RUN: %execute clang %s
#include <assert.h>
#include <ucontext.h>

static ucontext_t saved;
static int rounds;

int main(int argc, char **argv) {
  rounds = argc;
  assert(rounds == argc);
  swapcontext(&saved, &saved);
  assert(rounds == argc); // fails
  if (rounds++ == argc) setcontext(&saved);
}
