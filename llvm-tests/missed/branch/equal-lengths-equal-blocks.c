// right_blocks == left_blocks: both are a length over 8, and the lengths were compared first.
//
// REQUIRES: since-llvm20
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  unsigned left = n, right = (x & 1) ? n : buf[0];
  unsigned left_blocks = left / 8, right_blocks = right / 8;
  buf[1] = left_blocks + right_blocks;
  if (left != right) return 0;
  unsigned sum = 0;
  for (unsigned i = 0; i < left_blocks; i++) {
    if (i == right_blocks) { dead(); return 0; }
    sum += buf[i * 8];
  }
  return sum;
}
