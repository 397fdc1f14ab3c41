// l.height == 24: default member initialisers, kept through a loop of calls.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: @dead
// CHECK: define {{.*}}@entry(
extern "C" void dead(void);
struct Limits {
  double scale = 1.5;
  unsigned width = 80, height = 24;
  long seen = 1;
  long more[4] = {1, 2, 3, 4};
};
static __attribute__((noinline)) void see(Limits &l) { l.seen *= 3; }
extern "C" long entry(int n) {
  Limits l{};
  while (n--) see(l);
  if (l.height != 24 || l.more[2] != 3) dead();
  return l.seen;
}
