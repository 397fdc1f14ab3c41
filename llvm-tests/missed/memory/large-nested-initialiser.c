// c.limit == 77: the initialiser of a large struct is a copy of a constant.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: @dead
// CHECK: define {{.*}}@entry(
void dead(void);
struct config {
  struct {
    int low, high;
  } range;
  long table[40];
  long limit;
  int used;
};
static __attribute__((noinline)) void use(struct config *c, int n) { c->used += n; }
int entry(int n) {
  struct config c = {
      {1, 9}, {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20}, 77, 3};
  use(&c, n);
  if (c.limit != 77 || c.range.high != 9) dead();
  return c.used;
}
