// With this flag LLVM may take any result to be a number, but a build need not.
// GUARDS: check-fast-math-flags
// RUN: %verdicts %s -- -ffinite-math-only -w
// RUN: %execute clang -ffinite-math-only %s
#include <assert.h>
#include <math.h>
#include <stdlib.h>

int main(void) {
  const char *volatile input = "nan";
  double reading = atof(input), limit = 0.5;
  assert(!isnan(fabs(reading))); // fails
  assert(!isnan(fabs(limit)));
}
