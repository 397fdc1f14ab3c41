// Tempting: `from_kernel` returns what was just loaded. False under MSan: the bits are equal, but only the unchecked function yields them with a clean shadow.
// RUN: env HERBRAND_OPTIONS=no-profit clang -O2 -fsanitize=memory -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s
// CHECK-LABEL: define {{.*}}@main(
// CHECK: [[CLEAN:%.+]] = {{.*}}call {{.*}}@from_kernel(
// CHECK: {{and|trunc}} i32 [[CLEAN]]

#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

unsigned raw_copy;

__attribute__((noinline, no_sanitize("memory"))) unsigned from_kernel(const unsigned *p) { return *p; }

int main(void) {
  unsigned *word = malloc(sizeof *word);
  if (syscall(SYS_getrandom, word, sizeof *word, 0) != sizeof *word)
    return 0;
  raw_copy = *word;
  if (from_kernel(word) & 1)
    getpid();
  return 0;
}
