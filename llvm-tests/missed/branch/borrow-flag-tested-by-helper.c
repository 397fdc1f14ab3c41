// c->borrows == 0 after the helper: it returns only if the flag is clear, and leaves it alone.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);
_Noreturn void abort(void);

struct guarded { long borrows; unsigned long log; };

static __attribute__((noinline)) void snapshot(struct guarded *c, unsigned x) {
  if (c->borrows != 0) abort();
  c->log = c->log * 3 ^ x;
}

__attribute__((noinline)) void begin(struct guarded *c, unsigned x) {
  snapshot(c, x);
  if (c->borrows != 0) dead();
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  struct guarded c = {0, buf[0]};
  begin(&c, x);
  return c.log;
}
