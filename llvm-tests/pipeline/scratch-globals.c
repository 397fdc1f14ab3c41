// Old macros use globals as temporaries. Once no load needs them, the stores are dead.
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s
// CHECK-LABEL: define {{.*}}@move_after(
// CHECK-NOT: {{@held|@after|@before}}
// CHECK: ret void

#include <stdio.h>
#include <stdlib.h>

struct node { struct node *next, *previous; };

static struct node *held, *after, *before;

static unsigned long moves;
__attribute__((noinline)) static void count(void) {
  if (++moves == 0) fputs("too many moves\n", stderr), exit(1);
}

__attribute__((noinline)) static void move_after(struct node *n, struct node *place) {
  held = n, after = held->next, before = held->previous;
  before->next = after, after->previous = before;
  count();
  before = place, after = before->next;
  count();
  held->previous = before, held->next = after;
  before->next = held, after->previous = held;
}

int main(void) {
  static struct node ring[64];
  for (int i = 0; i < 64; i++) ring[i] = (struct node){&ring[(i + 1) % 64], &ring[(i + 63) % 64]};
  for (int i = 0; i < 400000; i++) move_after(&ring[i % 32], &ring[32 + i % 31]);
  printf("%lu %d\n", moves, (int)(ring[0].next - ring));
}
