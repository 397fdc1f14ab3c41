// v.len == n: the callee stores its argument in a three-word result, which the ABI returns through a hidden pointer.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

struct vec { unsigned char *data; unsigned long cap, len; };

static __attribute__((noinline)) struct vec gather(unsigned char *dst, const unsigned char *src, unsigned long len) {
  for (unsigned long i = 0; i < len; i++)
    dst[i] = src[i] + 1;
  return (struct vec){dst, len | 15, len};
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  unsigned long want = n;
  struct vec v = gather(buf + 1024, buf, want);
  if (v.len != want) dead();
  return v.cap;
}
