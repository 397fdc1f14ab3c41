// 1 <= out.free_bits <= 8: it starts at 8, drops by at most itself, and goes back to 8 at zero.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define

void dead(void);

static struct { int free_bits; unsigned long bytes; } out = {8, 0};

unsigned long put(int count) {
  while (count > 0) {
    int now = count < out.free_bits ? count : out.free_bits;
    if ((unsigned)now > 8) dead();
    out.free_bits -= now;
    if (out.free_bits == 0) {
      out.free_bits = 8;
      out.bytes++;
    }
    count -= now;
  }
  return out.bytes;
}
