// c.port == x: the callee writes only the timeout field of the local.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

struct conn { unsigned port, timeout; };

static __attribute__((noinline)) void back_off(struct conn *c, unsigned tries) {
  c->timeout = c->timeout * 2 + tries;
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  struct conn c = {x, buf[0]};
  back_off(&c, n);
  if (c.port != x) dead();
  return c.timeout;
}
