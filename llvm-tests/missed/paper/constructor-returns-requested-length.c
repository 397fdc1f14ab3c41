// s.len == n: the constructor puts its argument in the length field on every path.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);
void *calloc(unsigned long, unsigned long);
void free(void *);
_Noreturn void abort(void);

struct slice { unsigned char *data; unsigned long len; };

static __attribute__((noinline)) struct slice zeroed(unsigned long len) {
  if (len == 0)
    return (struct slice){0, len};
  unsigned char *data = calloc(len, 1);
  if (!data)
    abort();
  return (struct slice){data, len};
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  unsigned long want = n;
  struct slice s = zeroed(want);
  if (s.len != want) dead();
  free(s.data);
  return s.len;
}
