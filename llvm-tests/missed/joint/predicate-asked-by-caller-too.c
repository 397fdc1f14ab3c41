// accepts(v) is true in the callee: its only caller has asked the same memory-free function.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

__attribute__((noinline)) int accepts(unsigned v) { return v * 2654435761u >> 29 > 2; }

static __attribute__((noinline)) unsigned use(unsigned v) {
  if (!accepts(v)) dead();
  return v * 3;
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) { return accepts(x) ? use(x) : n; }
