// s->kind() == 7: both methods are defined in their class, and one writes a field.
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
  void put(int x) override { total += x; }
  int kind() const override { return 7; }
};
extern "C" long entry(int *v, int n) {
  counter c;
  sink *s = &c;
  for (int i = 0; i < n; i++) {
    s->put(v[i]);
    if (s->kind() != 7) dead(), __builtin_trap();
  }
  return c.total;
}
