// ISO C leaves the name `toascii` free. One build calls the program's function, and another folds
// the call as POSIX defines it.
// GUARDS: check-renames-own check-own-taken-for-library
// RUN: %verdicts %s -- -std=c11
// RUN: clang -std=c11 %s -o %t && not --crash %t 2>&1 | grep 'toascii(5) == 5. failed'
// RUN: clang -std=c11 -O2 %s -o %t && not --crash %t 2>&1 | grep 'toascii(7) == 55. failed'

// This flag leaves no doubt.
// RUN: not %herbrand check %s -- -std=c11 -fno-builtin | grep 'assert(toascii(7) == 55) holds'
#include <assert.h>

__attribute__((noinline)) int toascii(int digit) { return '0' + digit; }
int to_character(int digit) { return '0' + digit; }

int main(void) {
  assert(to_character(7) == 55);
  assert(toascii(7) == 55); // may fail
  assert(toascii(5) == 5); // may fail
}
