// The only caller passes its block size by reference, as Fortran does. Known early, the loops unroll.
// REQUIRES: since-llvm22
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s
// CHECK-LABEL: define {{.*}}@apply(
// CHECK: mul {{(nsw )?}}<4 x i32>

#include <stdio.h>

__attribute__((noinline)) static void apply(int *out, const int *matrix, const int *in, const int *order, const int *blocks) {
  for (int b = 0; b < *blocks; b++)
    for (int row = 0; row < *order; row++) {
      int sum = 0;
      for (int column = 0; column < *order; column++) sum += matrix[row * *order + column] * in[b * *order + column];
      out[b * *order + row] = sum;
    }
}

int matrix[16], first[1024], second[1024];
volatile int wanted = 256;

int main(void) {
  int order = 4, blocks = wanted;
  for (int i = 0; i < 1024; i++) first[i] = matrix[i % 16] = i % 3 - 1;
  for (int round = 0; round < 400; round++) apply(round & 1 ? first : second, matrix, round & 1 ? second : first, &order, &blocks), first[1] = round % 7, matrix[0] = 0;
  printf("%d\n", first[5]);
}
