// clang makes an intrinsic of `floor`, and the back end makes that a call of the program's own.
// GUARDS: check-intrinsic-calls-program
// RUN: %verdicts %s
// RUN: %execute clang %s
#include <assert.h>
#include <math.h>

double floor(double x) { return (long)x; }

static double cell(double position) { return floor(position); }
static double distance(double position) { return fabs(position); }

int main(void) {
  assert(cell(-2.5) == -3); // fails
  assert(distance(-2.5) == 2.5);
}
