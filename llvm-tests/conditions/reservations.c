// A loop that fills what has been reserved for it never finds it full.
//
// REQUIRES: since-llvm20
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN-COUNT-5: call void @dead(
// CHECK: define {{.*}}@at_least(

#include <stddef.h>
#define NOINLINE __attribute__((noinline))
void dead(void);
int coin(void);
void *allocate(size_t);
size_t grow(size_t);

void at_least(int *items, size_t n) {
  size_t len = 0, cap = n;
  for (size_t i = 0; i < n; i++) {
    if (len >= cap) { dead(); cap = grow(cap); }
    items[len++] = coin();
  }
}

void appends(int *items, size_t len, size_t n) {
  size_t cap = len + n;
  for (size_t i = 0; i < n; i++) {
    if (len == cap) { dead(); cap = grow(cap); }
    items[len++] = coin();
  }
}

void room_left(size_t n) {
  size_t room = n;
  for (size_t i = 0; i < n; i++) {
    if (room == 0) { dead(); room = grow(i); }
    room--;
    coin();
  }
}

void with_pointers(const int *first, const int *last, int *out) {
  int *limit = (int *)((char *)out + ((const char *)last - (const char *)first));
  for (; first != last; first++) {
    if (out == limit) { dead(); out = allocate(64); limit = out + 16; }
    *out++ = *first;
  }
}

struct list { int *items; size_t len, cap; };

static NOINLINE void push(struct list *l, int x) {
  if (l->len == l->cap) { dead(); l->cap *= 2; }
  l->items[l->len++] = x;
}

size_t in_a_callee(int *items, const int *from, size_t n) {
  struct list l = {items, 0, n};
  for (size_t i = 0; i < n; i++) push(&l, from[i]);
  return l.len;
}
