// 4 * block < n, since block < n / 4.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define

#include <stdlib.h>
void dead(void);

__attribute__((noinline)) unsigned firsts(const unsigned char *v, size_t n) {
  unsigned sum = 0;
  for (size_t block = 0; block < n / 4; block++) {
    if (block * 4 >= n) { dead(); abort(); }
    sum += v[block * 4];
  }
  return sum;
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) { return firsts(buf, n); }
