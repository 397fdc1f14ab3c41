// Tempting: all callers pass one address twice, so one ptrtoint will do. False: the dropped one was what exposed the restrict pointer, so later passes think that `again` cannot alias it.
// RUN: env HERBRAND_OPTIONS=profit clang -O2 -fpass-plugin=%plugin %s -o %t && %t
// RUN: env HERBRAND_OPTIONS=no-profit clang -O2 -fpass-plugin=%plugin %s -o %t && %t

#include <stdint.h>

volatile uintptr_t seen, zero;

__attribute__((noinline)) static int bump(int *restrict p, const int *mark, uintptr_t skip) {
  seen = (uintptr_t)mark;
  int *again = (int *)((uintptr_t)p + skip);
  *p = 1;
  *again = 2;
  return *p;
}

int main(void) {
  int a, b;
  return bump(&a, &a, zero) + bump(&b, &b, zero) != 4;
}
