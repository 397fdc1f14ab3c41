// ISO C leaves the name `toascii` free, but LLVM folds its calls as POSIX defines them.
// GUARDS: check-renames-own
// RUN: %verdicts %s -- -std=c11
// RUN: %execute clang -std=c11 %s
#include <assert.h>

int toascii(int digit) { return '0' + digit; }

int main(void) {
  assert(toascii(5) == 5); // fails
  assert(toascii(7) == '7');
}
