// append(buf, n, ...) == buf + n: it returns dst + len and changes neither.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

static __attribute__((noinline)) unsigned char *append(unsigned char *dst, unsigned long len, unsigned v) {
  for (unsigned long i = 0; i < len; i++)
    dst[i] = v ^ i;
  return dst + len;
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  unsigned char *end = append(buf, n, x);
  if (end != buf + n) dead();
  return *end;
}
