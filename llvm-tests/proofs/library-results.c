// LLVM folds a call of the library to one of the results that the standard allows.
// GUARDS: check-magnitude check-inexact-library
// RUN: %verdicts %s
// RUN: %execute clang %s -lm
#include <assert.h>
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <wchar.h>

int main(void) {
  // These are variables, since clang itself would fold the calls on constants.
  const char *late = "z", *early = "a", *nothing = "";
  int digit = '4';
  double angle = 1;

  assert(strcmp(late, early) == 1); // fails
  assert(strcmp(late, early) > 0);
  assert(strlen(late) == 1);

  assert((isdigit)(digit) == 1); // fails
  assert((isdigit)(digit));

  assert(sin(angle) == 0x1.aed548f090ceep-1); // may fail
  assert(sqrt(angle) == 1);

  // A stream for wide characters refuses even no bytes.
  fwide(stdout, 1);
  assert(printf(nothing) == 0); // fails
}
