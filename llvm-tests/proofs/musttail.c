// Nothing may follow a `musttail` call, but the results of these have to be opened.
// RUN: %verdicts %s
#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static int order(const char *a, const char *b) { __attribute__((musttail)) return strcmp(a, b); }
static void *zeros(size_t count, size_t size) { __attribute__((musttail)) return calloc(count, size); }
static double root(double x) { __attribute__((musttail)) return sqrt(x); }

int main(void) {
  assert(order("ant", "wasp") < 0);
  assert(order("ant", "wasp") == -1); // may fail
  assert(root(9) == 3);
  char *block = zeros(4, 1);
  assert(!block || !block[2]);
}
