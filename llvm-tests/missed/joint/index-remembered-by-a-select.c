// best < n: it is zero or an earlier index. As a branch this is proved, but clang makes it a select.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);
int coin(void);

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  if (n == 0) return 0;
  unsigned best = 0;
  for (unsigned i = 0; i < n; i++)
    if (coin()) best = i;
  if (best >= n) dead();
  return buf[best];
}
