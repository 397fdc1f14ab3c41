// slot == again: scramble counts its calls, but its result is a term of the key alone.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

unsigned long scramble_calls;

static __attribute__((noinline)) unsigned scramble(unsigned key) {
  scramble_calls++;
  key *= 0x2c1b3c6du;
  return key ^ (key >> 15);
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  unsigned slot = scramble(x);
  buf[slot & 255] = n;
  unsigned again = scramble(x);
  if (slot != again) dead();
  return again;
}
