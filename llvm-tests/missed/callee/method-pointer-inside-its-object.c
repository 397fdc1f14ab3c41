// g.face.next == lcg_next in every round: the method writes only the state beside its own pointer.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: @dead
// CHECK: define {{.*}}@entry(

void dead(void);

struct source { unsigned (*next)(struct source *); };
struct lcg { unsigned long state; struct source face; };

static __attribute__((noinline)) unsigned lcg_next(struct source *s) {
  struct lcg *g = (struct lcg *)((char *)s - __builtin_offsetof(struct lcg, face));
  return (g->state = g->state * 6364136223846793005u + 1) >> 33;
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  struct lcg g = {x, {lcg_next}};
  unsigned sum = 0;
  for (unsigned i = 0; i < n; i++) sum += g.face.next(&g.face);
  if (g.face.next != lcg_next) dead();
  return sum;
}
