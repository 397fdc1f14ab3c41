// The address of a local may become an integer only once LLVM has inlined and tidied up.
// GUARDS: check-empty-locals check-stack-depth check-growing-stack
// RUN: %verdicts %s
// RUN: %execute clang %s
#include <assert.h>
#include <stdint.h>
#include <string.h>

static char origin;
static uintptr_t distance(void *from, void *to) { return (uintptr_t)to - (uintptr_t)from; }
static uintptr_t height(void) {
  int local;
  return distance(&origin, &local);
}

static void copy_address(uintptr_t *to) {
  int local, *pointer = &local;
  memcpy(to, &pointer, sizeof pointer);
}

__attribute__((noinline)) static uintptr_t as_integer(void *pointer) { return (uintptr_t)pointer; }
__attribute__((noinline)) static uintptr_t depth(void) {
  int local;
  return as_integer(&local);
}
static uintptr_t depth_below(void) { return depth(); }

static int coincide(void *a, void *b) { return a == b; }

static uintptr_t here(void) {
  int local;
  return (uintptr_t)&local;
}
static void on_a_growing_stack(void) {
  uintptr_t seen[2];
  for (int round = 0; round < 2; round++) {
    seen[round] = here();
    *(volatile char *)__builtin_alloca(64) = 0;
  }
  assert(seen[0] == seen[1]); // fails
}

static char *put(char *to, char byte) { return *to = byte, to + 1; }

// Its result does not depend on where its buffer lies.
__attribute__((noinline)) static unsigned reversed(unsigned number) {
  char digits[12] = {0}, *end = digits;
  do *end++ = number % 10; while (number /= 10);
  for (char *next = digits; next < end; next++)
    number = number * 10 + *next;
  return number;
}

int main(int count, char **words) {
  on_a_growing_stack();
  assert(reversed(count) == reversed(count));
  char row[8];
  assert(distance(row, row + 3) == 3);
  assert(put(put(row, 1), 2) - row == 2);
  assert(height() != height()); // fails

  uintptr_t first, second;
  copy_address(&first), copy_address(&second);
  assert(first != second); // fails
  assert(depth() == depth_below()); // fails

  struct {} left, right;
  assert(coincide(&left, &right)); // fails
}
