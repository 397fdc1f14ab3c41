// c->borrows == 0 after the helper: it stores -1, makes a call that leaves the flag alone, and adds 1.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: @dead
// CHECK: define {{.*}}@entry(

void dead(void);
_Noreturn void abort(void);

struct guarded { long borrows, undo_log, depth; };

static __attribute__((noinline)) void record(long *log, unsigned x) { *log = *log * 3 % 1000 + x; }

static __attribute__((noinline)) void snapshot(struct guarded *c, unsigned x) {
  if (c->borrows != 0) abort();
  c->borrows = -1;
  record(&c->undo_log, x);
  c->borrows += 1;
}

__attribute__((noinline)) void begin(struct guarded *c, unsigned x) {
  snapshot(c, x);
  if (c->borrows != 0) dead();
  c->depth++;
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  struct guarded c = {0, buf[0], n};
  begin(&c, x);
  return c.undo_log + c.depth;
}
