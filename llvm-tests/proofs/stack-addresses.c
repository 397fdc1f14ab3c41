// LLVM calls two locals different, though one may follow the other in time or in memory.
// GUARDS: check-reused-stack check-neighbouring-locals
// RUN: %verdicts %s
// RUN: %execute clang %s
#include <assert.h>
#include <stdint.h>

static uintptr_t depth(void) {
  char local;
  uintptr_t address = (uintptr_t)&local;
  return address;
}

static void in_time(void) {
  uintptr_t first = depth(), second = depth();
  assert(first != second); // fails
}

static void in_memory(void) {
  char upper[4], lower[4];
  char *volatile end = lower + sizeof lower;
  assert(end != upper); // fails
}

static void within_one(void) {
  _Alignas(8) char buffer[16];
  assert((uintptr_t)&buffer[12] - (uintptr_t)buffer == 12);
  assert((uintptr_t)buffer % 8 == 0);
}

int main(void) {
  in_time();
  in_memory();
  within_one();
}
