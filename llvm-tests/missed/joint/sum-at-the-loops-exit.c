// left + right == 3 * n: the sum is 3 * i in every round, and the loop ends with i == n.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);
int coin(void);

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  unsigned left = 0, right = 0;
  for (unsigned i = 0; i != n; i++)
    if (coin()) left += 1, right += 2; else left += 2, right += 1;
  if (left + right != 3 * n) dead();
  return left;
}
