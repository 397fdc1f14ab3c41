// v.size() == count in every round: the template that is called writes only an unsigned total.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: @dead
// CHECK: define {{.*}}@entry(

#include <vector>
extern "C" void dead(void);

unsigned total;
template <class T> __attribute__((noinline)) void tally(const T &item) { total = total * 3 + item; }

__attribute__((noinline)) void tally_all(const std::vector<unsigned> &v) {
  std::size_t count = v.size();
  for (std::size_t i = 0; i != count; i++) {
    if (v.size() != count) { dead(); return; }
    tally(v[i]);
  }
}

extern "C" unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  tally_all(std::vector<unsigned>(buf, buf + n));
  return total;
}
