// primes[3] == 7 in the callee: its only caller has initialised the array.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: @dead
// CHECK: define {{.*}}@entry(
void dead(void);
static __attribute__((noinline)) int step(int *primes, int x) {
  if (primes[3] != 7) dead();
  primes[0] = x;
  return primes[1] * x;
}
int entry(int x) {
  int primes[] = {2, 3, 5, 7, 11, 13};
  return step(primes, x) + primes[0];
}
