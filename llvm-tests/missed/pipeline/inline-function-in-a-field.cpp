// m.step == idle: that inline function does not replace itself.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: @dead
// CHECK: define {{.*}}@entry(
extern "C" void dead(void);
struct machine {
  void (*step)(machine *);
  int ticks;
};
inline void idle(machine *m) { m->ticks++; }
extern "C" int entry(int n) {
  machine m{idle, 0};
  while (n--) m.step(&m);
  if (m.step != idle) dead(), __builtin_trap();
  return m.ticks;
}
