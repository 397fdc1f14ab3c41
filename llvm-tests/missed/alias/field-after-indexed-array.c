// r->capacity == before: the callee writes one element of the array that precedes the field.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: @dead
// CHECK: define {{.*}}@entry(

void dead(void);

struct ring { unsigned slots[8], capacity; };

static __attribute__((noinline)) void put(struct ring *r, unsigned at, unsigned item) { r->slots[at & 7] = item; }

__attribute__((noinline)) void offer(struct ring *r, unsigned at, unsigned item) {
  unsigned before = r->capacity;
  put(r, at, item);
  if (r->capacity != before) dead();
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  struct ring r = {{0}, 8};
  offer(&r, n, x);
  return r.slots[buf[0] & 7];
}
