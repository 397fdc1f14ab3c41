// o->window == 15: the callee copies a constant into its write-only parameter.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: @dead
// CHECK: define {{.*}}@entry(
void dead(void);
struct options {
  int level, window;
  const char *name;
  long count;
};
static const struct options defaults = {6, 15, "zlib", 0};
static __attribute__((noinline)) void reset(struct options *o) { *o = defaults; }
int entry(struct options *o) {
  reset(o);
  if (o->window != 15) dead();
  return o->level;
}
