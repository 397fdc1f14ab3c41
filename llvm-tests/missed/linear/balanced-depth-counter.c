// depth == before: each level adds 1 on the way in and subtracts 1 on the way out.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

static unsigned depth;

static __attribute__((noinline)) void visit(unsigned char *out, unsigned shape) {
  depth++;
  out[depth & 255] ^= 1;
  for (; shape; shape >>= 3)
    if (shape & 1)
      visit(out, shape >> 4);
  depth--;
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  unsigned before = depth;
  visit(buf, x);
  if (depth != before) dead();
  return before;
}
