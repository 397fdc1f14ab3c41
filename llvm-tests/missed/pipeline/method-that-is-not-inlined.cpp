// s->kind() == 7 after a direct call of an ODR method, which leaves the type alone.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: @dead
// CHECK: define {{.*}}@entry(
extern "C" void dead(void);
struct sink {
  virtual void put(int) = 0;
  virtual int kind() const = 0;
};
struct counter : sink {
  long total = 0;
  __attribute__((noinline)) void put(int x) override { total += x; }
  int kind() const override { return 7; }
};
extern "C" long entry(int x) {
  counter c;
  sink *s = &c;
  s->put(x);
  if (s->kind() != 7) dead(), __builtin_trap();
  return c.total;
}
