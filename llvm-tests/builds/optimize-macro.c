// The IR is that of -O2, but the assertions are those of the debug build.
// RUN: not %herbrand check %s -- -O0 | FileCheck %s
#include <assert.h>

int main(int argc, char **argv) {
#ifndef __OPTIMIZE__
  // CHECK: :[[#@LINE+1]]: assert(argc == 2) is unknown
  assert(argc == 2);
#endif
  return 0;
}
