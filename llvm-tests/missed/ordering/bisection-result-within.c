// slot <= n after the bisection: low <= high <= n holds in every round.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define

#include <stdlib.h>
void dead(void);

static __attribute__((noinline)) size_t slot_for(const unsigned char *keys, size_t n, unsigned key) {
  size_t low = 0, high = n;
  while (low < high) {
    size_t middle = low + (high - low) / 2;
    if (keys[middle] < key) low = middle + 1; else high = middle;
  }
  return low;
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  size_t slot = slot_for(buf, n, x & 255);
  if (slot > n) { dead(); abort(); }
  return n - slot;
}
