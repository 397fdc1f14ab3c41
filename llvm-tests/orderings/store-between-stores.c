// The search for `at` may end at the store to `log`, where `at <= end` need not hold.
//
// GUARDS: found-after-store
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s
// CHECK: call void @caught(

void caught(void);
static struct { unsigned end, log[4], at; } state;

void set(unsigned at, unsigned index, unsigned end) {
  state.at = at;
  state.log[index & 3] = 1;
  state.end = state.end > end ? state.end : end;
}

unsigned logged(unsigned index) { return state.log[index & 3]; }

void check(void) {
  if (state.at > state.end) caught();
}
