// job.on_done == finish: the callee overwrites the default, so the store of the default is dead too.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: @dead
// CHECK: define {{.*}}@entry(

void dead(void);

struct job { void (*on_done)(void); unsigned weight; } job;

void finish(void) {}

static __attribute__((noinline)) void configure(unsigned weight) {
  job.on_done = finish;
  job.weight += weight;
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  job.on_done = dead;
  configure(x);
  if (job.on_done != finish) dead();
  return job.weight;
}
