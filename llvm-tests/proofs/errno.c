// LLVM says that `malloc` writes none of the program's memory, but `errno` is such memory.
// GUARDS: check-library-sets-errno
// RUN: %verdicts %s
// RUN: %execute clang %s -lm
#include <assert.h>
#include <errno.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

int main(int count, char **words) {
  errno = EINTR;
  count = 7;
  void *table = malloc(PTRDIFF_MAX);
  assert(errno == EINTR); // fails
  free(table);

  errno = 0;
  volatile double logarithm = log(-count);
  assert(errno == 0); // fails

  errno = EINTR;
  assert(errno == EINTR);
}
