// run <= k: the run of zeros starts at 0 and grows by at most one per step, and k was checked against 64.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define

void dead(void);
void emit(int run, int value);

void encode(const short *block, int first, int last) {
  int run = 0;
  for (int k = first; k <= last; k++) {
    if ((unsigned)k >= 64) __builtin_trap();
    if (block[k] == 0) {
      if (run >= 64) dead();
      run++;
    } else {
      emit(run, block[k]);
      run = 0;
    }
  }
}
