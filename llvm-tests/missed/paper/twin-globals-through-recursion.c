// seed == replay: they start equal and every level of the recursion applies the same step to both.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

static unsigned seed, replay;

static __attribute__((noinline)) void scatter(unsigned char *out, unsigned shape) {
  seed = seed * 1664525u + 12345u;
  replay = replay * 1664525u + 12345u;
  out[seed >> 24] = replay;
  for (; shape; shape >>= 3)
    if (shape & 1)
      scatter(out, shape >> 4);
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  seed = replay = n;
  scatter(buf, x);
  if (seed != replay) dead();
  return seed;
}
