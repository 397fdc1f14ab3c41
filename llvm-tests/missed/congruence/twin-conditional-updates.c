// last == mirror: one condition makes both take the same new value or both keep the old one.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  unsigned last = x, mirror = x;
  for (unsigned i = 0; i < n; i++) {
    unsigned v = buf[i];
    last = v & 1 ? v : last;
    mirror = v & 1 ? v : mirror;
  }
  if (last != mirror) dead();
  return last;
}
