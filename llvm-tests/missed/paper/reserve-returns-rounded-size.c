// reserve(n) == (n + 15) & ~15: besides its bookkeeping it returns that term of its argument.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

unsigned histogram[64];

static __attribute__((noinline)) unsigned reserve(unsigned size) {
  unsigned rounded = (size + 15) & ~15u;
  histogram[(rounded >> 4) & 63]++;
  return rounded;
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  unsigned got = reserve(n);
  if (got != ((n + 15) & ~15u)) dead();
  return got;
}
