// A function that must not be called by name may be called through a pointer.
// GUARDS: forbidden-callee
// RUN: clang -O2 -fpass-plugin=%plugin -c -emit-llvm %s -o %t.bc
// RUN: llc %t.bc -o %t 2>&1 | count 0
// RUN: not clang -O2 -fpass-plugin=%plugin -c %s -o %t -DBY_NAME 2>&1 | FileCheck %s
// CHECK: error: call to 'retired' declared with 'error' attribute

void current(void);
__attribute__((error("use the table"))) void retired(void);
__attribute__((warning("use the table"))) void retiring(void);

int version;
__attribute__((noinline)) void negotiate(int wanted) { version = wanted; }

static void (*const handlers[])(void) = {current, retired, retiring};

void serve(void) {
  negotiate(1);
  handlers[version]();
  negotiate(2);
  handlers[version]();
#ifdef BY_NAME
  retired();
#endif
}
