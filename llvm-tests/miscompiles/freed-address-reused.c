// Tempting: `free` changes nothing that can be read, and `make` writes only new memory. False: the new box has the old address, and one inttoptr now names both.
// RUN: env HERBRAND_OPTIONS=profit clang -O2 -fpass-plugin=%plugin %s -o %t && %t
// RUN: env HERBRAND_OPTIONS=no-profit clang -O2 -fpass-plugin=%plugin %s -o %t && %t

#include <stdint.h>
#include <stdlib.h>

__attribute__((noinline)) uintptr_t make(long value) {
  long *box = malloc(sizeof *box);
  *box = value;
  return (uintptr_t)box;
}

__attribute__((noinline)) void drop(uintptr_t handle) { free((void *)handle); }

__attribute__((noinline)) long renew(uintptr_t old) {
  long before = *(long *)old;
  drop(old);
  uintptr_t new = make(before + 1);
  if (new == old)
    return *(long *)new;
  return 2;
}

int main(void) { return renew(make(1)) != 2; }
