// g.mask == g.size - 1: the callee builds the second field from the first.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

struct geometry { unsigned long size, mask; };

static __attribute__((noinline)) struct geometry table_for(unsigned long entries) {
  unsigned long size = 8;
  while (size < entries)
    size *= 2;
  return (struct geometry){size, size - 1};
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  struct geometry g = table_for(n);
  if (g.mask != g.size - 1) dead();
  return x & g.mask;
}
