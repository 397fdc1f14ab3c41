// r.flags == x: the parser moves the cursor but returns the flags it was given.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

struct step { const unsigned char *at; unsigned long flags; };

static __attribute__((noinline)) struct step skip_word(const unsigned char *at, const unsigned char *end,
                         unsigned long flags) {
  while (at < end && *at > ' ')
    at++;
  return (struct step){at, flags};
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  unsigned long flags = x;
  struct step r = skip_word(buf, buf + n, flags);
  if (r.flags != flags) dead();
  return r.at - buf;
}
