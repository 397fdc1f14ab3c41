// A failure ends the run, so what would be undefined after it is no reason to delete it.
// RUN: %verdicts %s
// RUN: clang %s -o %t && not --crash %t 2>&1 | grep 'Assertion .count > 1. failed'
#include <assert.h>

int main(int count, char **words) {
  assert(count > 1); // fails
  if (count <= 1)
    __builtin_unreachable();
  assert(count != 0);
}
