// Tempting: `pthread_self` accesses no memory, so both calls of the wrapper agree. False: the fiber moves to another thread, which is why the wrapper is opaque to LLVM.
// RUN: env HERBRAND_OPTIONS=profit clang -O2 -pthread -fpass-plugin=%plugin %s -o %t && %t
// RUN: env HERBRAND_OPTIONS=no-profit clang -O2 -pthread -fpass-plugin=%plugin %s -o %t && %t

#include <pthread.h>
#include <ucontext.h>

static ucontext_t fiber, home;
static char stack[1 << 16];
static int moved;

__attribute__((noinline)) static pthread_t current_thread(void) {
  __asm__ volatile("" ::: "memory");
  return pthread_self();
}

static void body(void) {
  pthread_t before = current_thread();
  swapcontext(&fiber, &home);
  moved = !pthread_equal(before, current_thread());
  swapcontext(&fiber, &home);
}

static void *resume(void *unused) { return swapcontext(&home, &fiber), unused; }

int main(void) {
  getcontext(&fiber);
  fiber.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
  makecontext(&fiber, body, 0);
  resume(0);
  pthread_t other;
  pthread_create(&other, 0, resume, 0);
  pthread_join(other, 0);
  return !moved;
}
