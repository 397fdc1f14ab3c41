// The margin is still 72: the initialiser, which clang makes a copy of a constant, set it, and only the column changes.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: @dead
// CHECK: define {{.*}}@entry(
void dead(void);

struct page { long column, margin, lines; };

static __attribute__((noinline)) void advance(struct page *p, unsigned width) {
  p->column += width;
  if (p->column > p->margin) p->column = 0, p->lines++;
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  struct page p = {1, 72, 1};
  for (unsigned i = 0; i < n; i++) advance(&p, buf[i]);
  if (p.margin != 72) dead();
  return p.lines;
}
