// The address of a local may become an integer only once LLVM has inlined and tidied up.
// GUARDS: check-empty-locals check-stack-depth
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

int main(void) {
  char row[8];
  assert(distance(row, row + 3) == 3);
  assert(height() != height()); // fails

  uintptr_t first, second;
  copy_address(&first), copy_address(&second);
  assert(first != second); // fails
  assert(depth() == depth_below()); // fails

  struct {} left, right;
  assert(coincide(&left, &right)); // fails
}
