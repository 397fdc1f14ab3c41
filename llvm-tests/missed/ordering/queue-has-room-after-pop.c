// len != cap at the push that follows a pop: len <= cap holds of the queue from its start.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define

#include <stdlib.h>
void dead(void);

struct queue { size_t head, len, cap; unsigned *items; };

static __attribute__((noinline)) void offer(struct queue *q, unsigned item) {
  if (q->len == q->cap) return;
  q->items[(q->head + q->len++) % q->cap] = item;
}

static __attribute__((noinline)) void rotate(struct queue *q) {
  if (q->len == 0) return;
  unsigned item = q->items[q->head];
  q->head = (q->head + 1) % q->cap, q->len--;
  if (q->len == q->cap) { dead(); abort(); }
  q->items[(q->head + q->len++) % q->cap] = item + 1;
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  unsigned items[16] = {0};
  struct queue q = {0, 0, x % 16 + 1, items};
  for (unsigned i = 0; i < n; i++)
    if (buf[i] & 1) offer(&q, buf[i]); else rotate(&q);
  return items[q.head];
}
