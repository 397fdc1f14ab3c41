// *order == 5 in the solver: every caller passes the address of a local that holds 5.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: @dead
// CHECK: define {{.*}}@entry(

void dead(void);

static __attribute__((noinline)) void smooth(unsigned char *field, const unsigned *order, const unsigned *rounds) {
  for (unsigned r = 0; r < *rounds; r++) {
    if (*order != 5) { dead(); return; }
    for (unsigned k = 0; k < *order; k++) field[k] += field[k + 1];
  }
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  unsigned order = 5, rounds = n & 7;
  smooth(buf, &order, &rounds);
  unsigned again = 5, more = x & 3;
  smooth(buf + 8, &again, &more);
  return buf[0];
}
