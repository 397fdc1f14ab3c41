// Inlining turns a call through a pointer into a direct one, and that is no more exact.
// GUARDS: check-library-pointer check-function-alias check-function-alignment
// RUN: %verdicts %s
// RUN: %execute clang %s -lm
#include <assert.h>
#include <errno.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static int order(int (*by)(const char *, const char *)) { return by("ant", "wasp"); }
static double at(double (*function)(double), double x) { return function(x); }
static int of(int (*function)(int), int x) { return function(x); }
static int differ(void *a, void *b) { return a != b; }
static int is_aligned(void *address) { return (uintptr_t)address % 4 == 0; }

int main(int count, char **words) {
  assert(of(abs, -3) == 3);
  assert(!differ(strcmp, strcmp));
  assert(differ(strtol, strtoll)); // may fail
  assert(is_aligned(order)); // may fail
  assert(order(strcmp) == -1); // fails
  errno = 0;
  at(log, -count);
  assert(errno == 0); // fails
}
