// Each call goes to square::area, which is defined in its class, as most small methods are, and leaves the object's type alone.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: @dead
// CHECK: define {{.*}}@entry(
extern "C" void dead(void);

struct shape {
  virtual unsigned area(unsigned scale) const = 0;
};
struct square : shape {
  unsigned side;
  unsigned area(unsigned scale) const override { return side * side * scale; }
};

static __attribute__((noinline)) void resize(square &s, unsigned side) { s.side = side; }

extern "C" unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  square tile;
  resize(tile, x);
  const shape &s = tile;
  unsigned total = 0;
  for (unsigned i = 0; i < n; i++) {
    unsigned area = s.area(buf[i]);
    if (area != x * x * buf[i]) dead(), __builtin_trap();
    total += area;
  }
  return total;
}
