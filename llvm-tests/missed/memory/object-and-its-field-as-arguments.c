// kind == m->kind inside weigh: every caller passes the field it has just loaded from m.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

struct message { unsigned char kind, body[7]; };
struct message inbox[32];

static __attribute__((noinline)) unsigned weigh(const struct message *m, unsigned char kind) {
  if (kind != m->kind) dead();
  return m->body[kind % 7];
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  struct message *a = &inbox[n & 31], *b = &inbox[x & 31];
  a->kind = buf[0];
  unsigned first = weigh(a, a->kind);
  return first + weigh(b, b->kind);
}
