// A program that the pass appears to miscompile, for docs/debugging.md. It writes a float over an
// int, which C forbids, so the pass may assume that `scale` leaves `*bits` alone.

#include <stdio.h>

__attribute__((noinline)) static void scale(float *number) { *number *= 2; }

__attribute__((noinline)) int count(int *calls, float *number) {
  *calls += 1;
  scale(number);
  return *calls;
}

__attribute__((noinline)) int doubled(int *bits, float *number) {
  *bits = 0x3f800000;
  scale(number);
  return *bits;
}

int main(void) {
  float number = 1;
  int calls = 0, bits;
  printf("%d %x\n", count(&calls, &number), doubled(&bits, (float *)&bits));
  return 0;
}
