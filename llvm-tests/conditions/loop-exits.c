// Sums that keep step with a counter have a known value when the loop ends.
//
// REQUIRES: since-llvm20
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN-COUNT-5: call void @dead(
// CHECK: define {{.*}}@partition(

#include <stddef.h>
#define NOINLINE __attribute__((noinline))
void dead(void);
int coin(void);

size_t partition(const int *a, size_t n, int *low, int *high) {
  size_t l = 0, h = 0;
  for (size_t i = 0; i < n; i++)
    if (a[i] < 0) low[l++] = a[i]; else high[h++] = a[i];
  if (l + h != n) dead();
  return l;
}

int narrow_counts(const char *s, int n) {
  if (n <= 0) return 0;
  int spaces = 0, others = 0;
  for (int i = 0; i < n; i++)
    if (s[i] == ' ') spaces++; else others++;
  if (spaces + others != n) dead();
  return spaces;
}

unsigned counts_down(unsigned n) {
  unsigned wins = 0, losses = 0;
  for (unsigned left = n; left; left--)
    if (coin()) wins++; else losses++;
  if (wins + losses != n) dead();
  return wins;
}

unsigned constant_bound(void) {
  unsigned heads = 0, tails = 0;
  for (unsigned i = 0; i < 1000; i++)
    if (coin()) heads++; else tails++;
  if (heads + tails != 1000) dead();
  return heads;
}

static NOINLINE char *hex(char *out, const unsigned char *in, size_t n) {
  for (size_t i = 0; i < n; i++) {
    *out++ = "0123456789abcdef"[in[i] >> 4];
    *out++ = "0123456789abcdef"[in[i] & 15];
  }
  return out;
}

void in_a_callee(char *out, const unsigned char *in, size_t n) {
  if (hex(out, in, n) != out + 2 * n) dead();
}
