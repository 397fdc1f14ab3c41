// s.corners() == 4: the only caller passes a square.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: @dead
// CHECK: define {{.*}}@entry(
extern "C" void dead(void);
struct shape {
  virtual int corners() const = 0;
  virtual void grow() = 0;
};
struct square : shape {
  int side = 1;
  int corners() const override { return 4; }
  void grow() override { side *= 2; }
};
static __attribute__((noinline)) int run(shape &s, int n) {
  int t = 0;
  while (n--) {
    s.grow();
    if (s.corners() != 4) dead(), __builtin_trap();
    t++;
  }
  return t;
}
extern "C" int entry(int n) {
  square q;
  return run(q, n) + q.side;
}
