// shape->corners() == 4 after a first virtual call: that call does not change the dynamic type.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: @dead
// CHECK: define {{.*}}@entry(

extern "C" void dead(void);

struct figure {
  unsigned size = 1;
  virtual void grow(unsigned by) = 0;
  virtual unsigned corners() const = 0;
};
struct square : figure {
  void grow(unsigned by) override;
  unsigned corners() const override { return 4; }
};
__attribute__((noinline)) void square::grow(unsigned by) { size = size * 2 + by; }

extern "C" unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  square s;
  figure *shape = &s;
  shape->grow(x);
  if (shape->corners() != 4) dead();
  return s.size;
}
