// block_sum == file_sum: they start equal and emit folds the same byte into both.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

static unsigned block_sum, file_sum;

static __attribute__((noinline)) void emit(unsigned char *out, unsigned byte) {
  *out = byte;
  block_sum = block_sum * 31 + byte;
  file_sum = file_sum * 31 + byte;
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  block_sum = file_sum = x;
  for (unsigned i = 0; i < n; i++)
    emit(buf + 1024 + i, buf[i]);
  if (block_sum != file_sum) dead();
  return file_sum;
}
