// vm->len == before: vm is restrict, so the byte that the method stores through vm->regs is not part of *vm.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: @dead
// CHECK: define {{.*}}@entry(

void dead(void);

struct machine { unsigned char *regs; unsigned long len, steps; };

static __attribute__((noinline)) void tick(struct machine *restrict vm, unsigned long r) {
  vm->steps++;
  if (r < vm->len) vm->regs[r] ^= 1;
}

__attribute__((noinline)) unsigned run(struct machine *restrict vm, unsigned long r) {
  unsigned long before = vm->len;
  tick(vm, r);
  if (vm->len != before) dead();
  return before;
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  struct machine vm = {buf, n, 0};
  return run(&vm, x & 255);
}
