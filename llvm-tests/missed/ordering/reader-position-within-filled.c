// at <= filled when the window is cut: either the test before it passed, or the refill reset at.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define

#include <stdlib.h>
#include <string.h>
void dead(void);

struct reader { const unsigned char *source; size_t left, at, filled; unsigned char room[16]; };

static __attribute__((noinline)) void refill(struct reader *r) {
  size_t got = r->left < sizeof r->room ? r->left : sizeof r->room;
  memcpy(r->room, r->source, got);
  r->source += got, r->left -= got;
  r->at = 0, r->filled = got;
}

__attribute__((noinline)) int next_byte(struct reader *r) {
  if (r->at >= r->filled) refill(r);
  if (r->at > r->filled) { dead(); abort(); }
  return r->at == r->filled ? -1 : r->room[r->at++];
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  struct reader r = {buf, n, 0, 0};
  for (int byte; (byte = next_byte(&r)) >= 0;) x += byte;
  return x;
}
