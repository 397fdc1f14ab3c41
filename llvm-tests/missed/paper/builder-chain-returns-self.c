// the chain ends on &w: each builder step, including the two that call each other, returns its receiver.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

struct writer { unsigned char *out; unsigned used; };

static __attribute__((noinline)) struct writer *put_byte(struct writer *w, unsigned c) {
  w->out[w->used++ & 1023] = c;
  return w;
}

static struct writer *put_value(struct writer *w, unsigned v);

static __attribute__((noinline)) struct writer *put_list(struct writer *w, unsigned v) {
  w = put_byte(w, '[');
  for (; v; v >>= 8)
    w = put_value(w, (v & 255) >> 1);
  return put_byte(w, ']');
}

static __attribute__((noinline)) struct writer *put_value(struct writer *w, unsigned v) {
  return v < 10 ? put_byte(w, '0' + v) : put_list(w, v);
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  struct writer w = {buf, 0};
  struct writer *end = put_value(put_byte(put_value(&w, n), ','), x);
  if (end != &w) dead();
  return w.used;
}
