// After a separate preprocessor, the test and the failure of an assertion have different columns.
// Taken for an assertion of its own, the test would hold.
// GUARDS: check-pairs-halves
// RUN: %verdicts %s -- -no-integrated-cpp

// The command drops that flag, but a wrapper of the compiler may do the same.
// RUN: printf '#!/bin/sh\nexec clang -no-integrated-cpp "$@"\n' > %t.sh && chmod +x %t.sh
// RUN: %verdicts %s --clang %t.sh
// RUN: %execute clang %s
#include <assert.h>

int main(int count, char **words) {
  assert(count > 1); // fails
  assert(count % 2 < 2);
}
