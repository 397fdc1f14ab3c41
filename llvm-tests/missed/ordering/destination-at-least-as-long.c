// to != to_end in the loop: both cursors step together, and the destination was tested to be as long.
// That takes `nuw` on the addresses of the ends, which clang 19 does not emit.
//
// REQUIRES: since-llvm20
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define

#include <stdlib.h>
void dead(void);

__attribute__((noinline)) void scale(const int *from, size_t from_n, int *to, size_t to_n) {
  if (to_n < from_n) return;
  const int *from_end = from + from_n;
  for (int *to_end = to + to_n; from != from_end; from++, to++) {
    if (to == to_end) { dead(); abort(); }
    *to = *from * 3;
  }
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  int from[32] = {0}, to[32] = {0};
  for (unsigned i = 0; i < n; i++) from[i % 32] = buf[i];
  scale(from, n % 32, to, x % 32);
  return to[1];
}
