// A header may lend a body for inlining that differs from the library's. A build may use either.
// GUARDS: check-lent-body
// RUN: %verdicts %s -- -O2 -fno-builtin
// RUN: %verdicts %s -- -O2
// RUN: %execute clang %s
#include <assert.h>

extern inline __attribute__((gnu_inline)) int isdigit(int it) { return it >= '0' && it <= '9'; }

int main(void) {
  int digit = '4';
  assert(isdigit(digit) == 1); // fails
  assert(digit - '0' == 4);
}
