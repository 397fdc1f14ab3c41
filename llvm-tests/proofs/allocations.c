// LLVM deletes an allocation that does not escape, and takes it to have succeeded at a new address.
// GUARDS: check-keeps-allocations
// RUN: %verdicts %s
// RUN: %execute clang %s
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>

static void too_large(void) {
  void *table = malloc(PTRDIFF_MAX);
  assert(table); // fails
  free(table);
}

static uintptr_t borrow_address(void) {
  void *block = malloc(40);
  uintptr_t address = (uintptr_t)block;
  free(block);
  return address;
}

static void cleared(void) {
  int *counts = calloc(4, sizeof *counts);
  if (counts)
    assert(counts[3] == 0);
  free(counts);
}

int main(void) {
  too_large();
  uintptr_t earlier = borrow_address(), later = borrow_address();
  assert(earlier != later); // fails
  cleared();
}
