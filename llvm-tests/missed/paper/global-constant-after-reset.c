// errors == 0: reset stores that constant on its way out, although other functions store other values.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

static unsigned errors;

void note_error(void) { errors++; }

static __attribute__((noinline)) void reset(unsigned char *log, unsigned n) {
  for (unsigned i = 0; i < n; i++)
    log[i] = errors;
  errors = 0;
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  reset(buf, n);
  if (errors != 0) dead();
  return n;
}
