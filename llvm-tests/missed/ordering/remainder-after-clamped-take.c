// count - taken cannot overflow: taken is count itself, or lies between zero and count.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define

#include <stdlib.h>
void dead(void);

__attribute__((noinline)) long left_over(long count, long wanted) {
  if (wanted < 0) abort();
  long taken = wanted < count ? wanted : count, left;
  if (__builtin_sub_overflow(count, taken, &left)) { dead(); abort(); }
  return left;
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) { return left_over((int)x, n); }
