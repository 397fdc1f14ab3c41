// Assembly inside a function can name a symbol without having it as an operand.
// GUARDS: check-named-in-assembly
// RUN: %verdicts %s
// RUN: %execute clang %s
#include <assert.h>

long ticks, tocks;

static void tick(void) { __asm__ volatile("incq ticks(%%rip)" : : : "memory", "cc"); }

int main(void) {
  tick();
  assert(ticks == 0); // fails
  assert(tocks == 0);
}
