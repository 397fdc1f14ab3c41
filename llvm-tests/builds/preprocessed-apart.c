// With a separate preprocessor, the markers of an assertion would get two columns.
// RUN: not %herbrand check %s -- -no-integrated-cpp | FileCheck %s
// RUN: not %herbrand check %s -- --save-temps | FileCheck %s
#include <assert.h>

int main(int argc, char **argv) {
  // CHECK: :[[#@LINE+2]]: assert(argc == 3) is unknown
  // CHECK-NEXT: assertions that hold: 0 of 1
  assert(argc == 3);
}
