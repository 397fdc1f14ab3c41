// len != cap at each push: cap is n, len equals the loop's counter, and that is below n.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

#include <stdlib.h>
void dead(void);

struct list { unsigned *items; size_t len, cap; };

static __attribute__((noinline)) void with_room(struct list *l, size_t cap) {
  if (!(l->items = malloc(cap * sizeof *l->items + 1))) abort();
  l->len = 0, l->cap = cap;
}

__attribute__((noinline)) void enlarge(struct list *l) {
  l->cap = l->cap * 2 + 4;
  if (!(l->items = realloc(l->items, l->cap * sizeof *l->items))) abort();
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  struct list l;
  with_room(&l, n);
  for (size_t i = 0; i < n; i++) {
    if (l.len == l.cap) { dead(); enlarge(&l); }
    l.items[l.len++] = buf[i] * x;
  }
  x = n ? l.items[x % n] : 0;
  free(l.items);
  return x;
}
