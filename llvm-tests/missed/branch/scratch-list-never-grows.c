// s.cap == 2 at the end: every push is undone by a pop, so the growth path is never taken.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);
void *malloc(unsigned long);
void *realloc(void *, unsigned long);
void free(void *);

struct stack { unsigned *items; unsigned long cap, len; };

__attribute__((noinline)) void enlarge(struct stack *s) {
  s->cap *= 2;
  s->items = realloc(s->items, s->cap * sizeof *s->items);
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  struct stack s = {malloc(2 * sizeof(unsigned)), 2, 0};
  if (!s.items) return 0;
  for (unsigned i = 0; i < n; i++) {
    if (s.len == s.cap) enlarge(&s);
    s.items[s.len++] = buf[i];
    x = x * 5 + s.items[--s.len];
  }
  if (s.cap != 2) dead();
  free(s.items);
  return x;
}
