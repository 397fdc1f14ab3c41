// A callee that synchronises lets another thread write, though it accesses none of that memory.
// GUARDS: check-other-threads
// RUN: %verdicts %s
// RUN: %execute clang %s -pthread

// The user may promise that there is no other thread.
// RUN: %herbrand check %s --options single-thread
#include <assert.h>
#include <pthread.h>

static int result, untouched;
static _Atomic int turn;

static void *work(void *unused) {
  while (turn != 1) {}
  result = 42;
  turn = 2;
  return unused;
}

__attribute__((noinline)) static void take_turns(void) {
  turn = 1;
  while (turn != 2) {}
}

int main(int count, char **words) {
  pthread_t worker;
  pthread_create(&worker, 0, work, 0);
  result = untouched = count;
  take_turns();
  assert(untouched == count);
  assert(result == count); // fails
}
