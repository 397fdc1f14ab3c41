// These flags let each build compute another result.
// GUARDS: check-inexact-arithmetic
// DEFINE: %{flags} = -fassociative-math -fno-signed-zeros -fno-trapping-math
// RUN: %verdicts %s -- %{flags}
// RUN: %execute clang -O2 %{flags} %s
#include <assert.h>
#include <math.h>

// In the order of the source, the sum swallows a small `x`.
__attribute__((noinline)) double coarse(double x) { return x + 0x1p60 - 0x1p60; }

static double half(void) { return 0.5; }

int main(void) {
  assert(coarse(1) == 0); // fails
  assert(isfinite(half()));
}
