// at < r->count in the callee: each caller has tested it, and nothing changes either in between.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

struct record { unsigned long count, sum; };

static __attribute__((noinline)) void take(struct record *r, const unsigned char *buf, unsigned long at) {
  if (at >= r->count) dead();
  r->sum += buf[at];
}

__attribute__((noinline)) void sample(struct record *r, const unsigned char *buf, unsigned long x) {
  if (x < r->count) take(r, buf, x);
  for (unsigned long at = 0; at < r->count; at += 3) take(r, buf, at);
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  struct record r = {n, 0};
  sample(&r, buf, x);
  return r.sum;
}
