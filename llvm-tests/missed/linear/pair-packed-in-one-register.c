// r.line == x: the field is passed through, but the ABI packs both fields in one register with shifts and masks.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

struct place { unsigned column, line; };

static __attribute__((noinline)) struct place advance(const unsigned char *p, unsigned n, unsigned line) {
  unsigned column = 0;
  while (column < n && p[column] != '\n')
    column++;
  return (struct place){column, line};
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  struct place r = advance(buf, n, x);
  if (r.line != x) dead();
  return r.column;
}
