// A constructor stores the function that the loop calls. Known early, it is inlined and the loop vectorised.
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s
// RUN: clang -O2 -flto -c %s -o %t.o
// RUN: %opt -passes='lto<O2>' -S %t.o | FileCheck %s
// CHECK-LABEL: define {{.*}}@run(
// CHECK-NOT: call i32
// CHECK: add <4 x i32>

#include <stdio.h>

struct filter { unsigned (*step)(const struct filter *, unsigned); unsigned gain; };

static unsigned amplify(const struct filter *f, unsigned sample) { return sample + f->gain; }

__attribute__((noinline)) void make_amplifier(struct filter *f, unsigned gain) { *f = (struct filter){amplify, gain}; }

unsigned samples[1024];

__attribute__((noinline)) void run(unsigned gain) {
  struct filter f;
  make_amplifier(&f, gain);
  for (int i = 0; i < 1024; i++) samples[i] = f.step(&f, samples[i]);
}

int main(void) {
  for (int round = 0; round < 2000; round++) run(round);
  printf("%u\n", samples[9]);
}
