// Tempting: `first_error` reads more than four bytes, so it does not read `errno`. False: that size only bounds a varying index, and here the array is `errno` alone.
// GUARDS: errno-within-bound
// RUN: env HERBRAND_OPTIONS=profit clang -O2 -fpass-plugin=%plugin %s -o %t && %t
// RUN: env HERBRAND_OPTIONS=no-profit clang -O2 -fpass-plugin=%plugin %s -o %t && %t

#include <errno.h>
#include <stdlib.h>

__attribute__((noinline)) int first_error(const int *codes, unsigned count) {
  for (unsigned i = 0; i < count; i++)
    if (codes[i])
      return codes[i];
  return 0;
}

volatile unsigned one = 1;
const char *volatile text = "999999999999999999999999";
long parsed;

int main(void) {
  unsigned count = one;
  const char *digits = text;
  errno = 0;
  int before = first_error(&errno, count);
  parsed = strtol(digits, NULL, 10);
  int after = first_error(&errno, count);
  return !(before == 0 && after == ERANGE);
}
