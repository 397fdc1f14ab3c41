// A template that is not inlined only reads the table, so one call before the loop will do.
// RUN: clang++ -O2 -D_GLIBCXX_ASSERTIONS -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s
// CHECK-LABEL: define {{.*}}count_peaks
// CHECK-NOT: phi
// CHECK: call {{.*}}largest{{.*}}.private(

#include <cstdio>
#include <vector>

template <class T> __attribute__((noinline)) T largest(const std::vector<T> &table) {
  T best = 0;
  for (T entry : table) best = entry > best ? entry : best;
  return best;
}

__attribute__((noinline)) unsigned count_peaks(const std::vector<unsigned> &table) {
  unsigned peaks = 0;
  for (std::size_t i = 0; i < table.size(); i++) peaks += table[i] == largest(table);
  return peaks;
}

volatile unsigned size = 600;

int main() {
  std::vector<unsigned> table(size);
  unsigned total = 0;
  for (unsigned round = 0; round < 40; round++) table[round * 7] = round % 5, total += count_peaks(table);
  std::printf("%u\n", total);
}
