// a == b at every depth: they start equal and each recursive call applies the same step to both.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

static __attribute__((noinline)) unsigned walk(const unsigned char *tree, unsigned n, unsigned a, unsigned b) {
  if (a != b) dead();
  if (a >= n)
    return 0;
  unsigned left = walk(tree, n, 2 * a + 1, 2 * b + 1);
  unsigned right = walk(tree, n, 2 * a + 2, 2 * b + 2);
  return (left ^ tree[a]) * 3 - (right ^ tree[b]);
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  return walk(buf, n & 255, x & 3, x & 3);
}
