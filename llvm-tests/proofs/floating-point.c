// IEEE 754 and C leave some results open, and LLVM folds them otherwise than x86-64 computes.
// GUARDS: check-fused-product check-sign-of-zero check-bits-of-nan
// RUN: %verdicts %s
// RUN: %execute clang %s -lm
#include <assert.h>
#include <math.h>

static double sum(double a, double b) { return a + b; }
static double excess(double a, double b, double c) { return a * b - c; }
static double least(double a, double b) { return fmin(a, b); }

int main(void) {
  // Only a fused operation keeps the last bit of this product.
  assert(excess(1 + 0x1p-30, 1 - 0x1p-30, 1) < 0); // fails
  assert(excess(3, 4, 5) == 7);

  assert(signbit(least(0.0, -0.0)) && signbit(least(-0.0, 0.0))); // may fail
  assert(least(0.0, -0.0) == 0);
  assert(least(2, 1) == 1);

  assert(!signbit(sum(INFINITY, -INFINITY))); // fails
  assert(isnan(sum(INFINITY, -INFINITY)));
  assert(sum(0.5, 0.25) == 0.75);
}
