// In C++ nothing calls `main`, so LLVM would make a local of a global that only `main` uses.
// GUARDS: check-setjmp-globals
// RUN: %verdicts %s
// RUN: %execute clang++ %s
#include <assert.h>
#include <csetjmp>

static std::jmp_buf retry;
static int attempts;

int main() {
  attempts = 1;
  if (setjmp(retry) == 0) {
    attempts = 2;
    assert(attempts == 2);
    std::longjmp(retry, 1);
  }
  assert(attempts == 1); // fails
}
