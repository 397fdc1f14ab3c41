// LLVM rounds to the nearest number, whatever mode the program has set.
// GUARDS: check-rounding-mode
// RUN: %verdicts %s
// RUN: %execute clang %s -lm
#include <assert.h>
#include <fenv.h>

int main(void) {
  double one = 1, three = 3;
  int whole = 3;
  fesetround(FE_UPWARD);
  assert(one / three == 0x1.5555555555555p-2); // fails
  assert(whole / 2 == 1);
}
