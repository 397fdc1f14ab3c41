// The linker sends each call of rand to a function that nothing else calls.
// RUN: not %herbrand check %s -- -Wl,--wrap=rand | FileCheck %s
// RUN: not %herbrand check %s -- -Xlinker --wrap -Xlinker rand | FileCheck %s
#include <assert.h>
#include <stdlib.h>

static int calls;
int __wrap_rand(void) { return ++calls; }

int main(void) {
  rand();
  // CHECK: :[[#@LINE+1]]: assert(calls == 0) is unknown
  assert(calls == 0);
  return 0;
}
