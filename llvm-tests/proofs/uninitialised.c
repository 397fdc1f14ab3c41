// LLVM gives a variable that has not been written whatever value suits it.
// GUARDS: check-fills-variables
// RUN: %verdicts %s
// RUN: %execute clang -ftrivial-auto-var-init=pattern %s
#include <assert.h>

int main(int count, char **words) {
  unsigned char sometimes[1], always[1];
  if (count > 1)
    *sometimes = *always = 3;
  else
    *always = 3;
  assert(*sometimes == 3); // fails
  assert(*always == 3);
}
