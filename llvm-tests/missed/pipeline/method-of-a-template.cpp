// g->endless(): the object is on the heap, and its method calls another ODR function.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: @dead
// CHECK: define {{.*}}@entry(
extern "C" void dead(void);
struct gen {
  virtual ~gen() {}
  virtual unsigned next() = 0;
  virtual bool endless() const { return false; }
};
template <unsigned K> struct lcg : gen {
  unsigned state = 1;
  __attribute__((noinline)) unsigned mix(unsigned x) { return x * K + 1; }
  unsigned next() override { return state = mix(state); }
  bool endless() const override { return true; }
};
extern "C" unsigned entry(int n) {
  gen *g = new lcg<69069>;
  unsigned t = 0;
  for (int i = 0; i < n; i++) t += g->next();
  if (!g->endless()) dead(), __builtin_trap();
  delete g;
  return t;
}
