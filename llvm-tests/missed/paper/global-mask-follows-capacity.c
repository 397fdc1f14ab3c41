// mask == capacity - 1 after resize: it sets the second global from the value it gives the first.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

static unsigned capacity, mask;

static __attribute__((noinline)) void resize(unsigned entries) {
  unsigned c = 8;
  while (c < (entries & 0xffff))
    c *= 2;
  capacity = c;
  mask = c - 1;
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  resize(n);
  if (mask != capacity - 1) dead();
  return x & mask;
}
