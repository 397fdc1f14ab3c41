// This -E is the linker's. If it alone were dropped, -Xlinker would swallow -fwrapv.
// RUN: not %herbrand check %s -- -Xlinker -E -fwrapv | FileCheck %s
#include <assert.h>
#include <limits.h>

int main(int argc, char **argv) {
  int x = INT_MAX - 1 + argc;
  // CHECK: :[[#@LINE+1]]: assert(x + 1 > x) is unknown
  assert(x + 1 > x);
  return 0;
}
