// paint(buf, ...) == buf: the base case returns dst and the recursive case returns what a call on dst returned.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

static __attribute__((noinline)) unsigned char *paint(unsigned char *dst, unsigned lo, unsigned hi) {
  if (hi - lo < 2) {
    dst[lo] = hi;
    return dst;
  }
  unsigned mid = lo + (hi - lo) / 2;
  unsigned char *r = paint(paint(dst, lo, mid), mid, hi);
  r[mid] ^= 1;
  return r;
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  unsigned char *out = paint(buf, 0, n);
  if (out != buf) dead();
  return *out;
}
