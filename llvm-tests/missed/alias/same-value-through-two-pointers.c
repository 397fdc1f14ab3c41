// *a == x: the second store writes x as well, so it does not matter whether b aliases a.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: @dead
// CHECK: define {{.*}}@entry(

void dead(void);

unsigned slots[16];

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  unsigned *a = &slots[n & 15], *b = &slots[buf[0] & 15];
  *a = x;
  *b = x;
  if (*a != x) dead();
  return *b;
}
