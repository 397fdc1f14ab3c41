// rank == x: the C library's log1p may set errno but cannot reach a private global.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);
double log1p(double);

static unsigned rank;

unsigned current_rank(void) { return rank; }

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  rank = x;
  unsigned scale = log1p(n);
  if (rank != x) dead();
  return scale;
}
