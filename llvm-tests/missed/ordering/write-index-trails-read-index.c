// kept < n at the store: kept <= i < n, since kept steps only when i does.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define

#include <stdlib.h>
void dead(void);

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  size_t kept = 0;
  for (size_t i = 0; i < n; i++) {
    if (buf[i] < (x & 255)) continue;
    if (kept >= n) { dead(); abort(); }
    buf[kept++] = buf[i];
  }
  return kept;
}
