// The answers of these builtins depend on how far the program has been optimised.
// GUARDS: check-asks-compiler
// RUN: %verdicts %s
// RUN: %execute clang %s
#include <assert.h>
#include <stddef.h>

static int is_known(int value) { return __builtin_constant_p(value); }
static size_t room(char *buffer) { return __builtin_object_size(buffer, 0); }
static int twice(int value) { return __builtin_constant_p(value) ? 2 * value : value + value; }

int main(void) {
  char line[80];
  assert(is_known(12)); // fails
  assert(room(line) == sizeof line); // fails
  assert(twice(12) == 24);
}
