// locale == x: the setter stores its argument in a thread-local.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: @dead
// CHECK: define {{.*}}@entry(

void dead(void);

static _Thread_local unsigned locale;

static __attribute__((noinline)) void use_locale(unsigned id) { locale = id; }

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  use_locale(x);
  if (locale != x) dead();
  return n;
}
