// r.read == r.write: the base case returns one value twice and each level applies the same step to both.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

struct cursors { unsigned long read, write; };

static __attribute__((noinline)) struct cursors measure(const unsigned char *p, unsigned left, unsigned long start) {
  if (left == 0)
    return (struct cursors){start, start};
  struct cursors r = measure(p + 1, left - 1, start);
  if (*p & 1)
    return (struct cursors){r.read + 9, r.write + 9};
  return (struct cursors){r.read + 1, r.write + 1};
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  struct cursors r = measure(buf, n, x);
  if (r.read != r.write) dead();
  return r.read;
}
