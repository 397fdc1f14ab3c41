// Without `errno`, clang says that these functions depend on their argument alone.
// GUARDS: check-library-rounds
// RUN: %verdicts %s -- -O2 -fno-math-errno
// RUN: %execute clang %s -fno-math-errno -lm
#include <assert.h>
#include <fenv.h>
#include <math.h>

static long nearest(double x) { return lrint(x); }
static double error(double x) { return erf(x); }
static long bits(double x) { return (union { double x; long bits; }){x}.bits; }

int main(int argc, char **argv) {
  double x = argc + 0.25;
  fesetround(FE_DOWNWARD);
  long whole = nearest(x), small = bits(error(x));
  fesetround(FE_UPWARD);
  assert(nearest(x) == whole); // fails
  assert(bits(error(x)) == small); // may fail
  assert(bits(fabs(x)) == bits(fabs(x)));
}
