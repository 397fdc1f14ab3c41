// o.run == yes: the initialiser has pointers to functions.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: @dead
// CHECK: define {{.*}}@entry(
void dead(void);
void yes(int *), no(int *);
struct ops {
  void (*run)(int *);
  void (*stop)(int *);
  long calls;
};
static __attribute__((noinline)) void count(struct ops *o) { o->calls++; }
long entry(void) {
  struct ops o = {yes, no, 5};
  count(&o);
  if (o.run != yes) dead();
  return o.calls;
}
