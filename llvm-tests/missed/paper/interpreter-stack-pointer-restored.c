// sp == before: literals leave it alone and compound forms store back the value saved on entry.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

static unsigned sp;
unsigned stack[256];

void push_global(unsigned v) { stack[sp++ & 255] = v; }

static __attribute__((noinline)) unsigned eval(const unsigned char *code, unsigned pc, unsigned n) {
  if (pc >= n || code[pc] < 32)
    return pc;
  unsigned frame = sp;
  unsigned left = eval(code, 2 * pc + 1, n);
  stack[sp++ & 255] = left;
  unsigned right = eval(code, 2 * pc + 2, n);
  unsigned result = stack[frame & 255] * 3 + right;
  sp = frame;
  return result;
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  unsigned before = sp;
  unsigned v = eval(buf, 0, n & 255);
  if (sp != before) dead();
  return v;
}
