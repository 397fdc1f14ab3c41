// charge.size() == mass.size() in the kernel: its only caller builds both from one count.
//
// The pass does not find this with the vectors of libstdc++ 16.
// REQUIRES: since-llvm20, libstdcxx-12
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not='call void @dead'
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

#include <vector>
extern "C" void dead(void);

static __attribute__((noinline)) void advance(std::vector<double> &mass, std::vector<double> &charge) {
  if (charge.size() != mass.size()) { dead(); return; }
  for (std::size_t i = 0; i < mass.size(); i++) mass[i] += charge[i] *= 0.5;
}

extern "C" unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  std::vector<double> mass(n + 1), charge(n + 1);
  charge[0] = buf[0];
  advance(mass, charge);
  return mass[0];
}
