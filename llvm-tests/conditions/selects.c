// A select is a branch: an index that is chosen among valid ones is valid.
//
// REQUIRES: since-llvm20
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN-COUNT-4: call void @dead(
// CHECK: define {{.*}}@position_of_maximum(

#include <stddef.h>
void dead(void);
int coin(void);

size_t position_of_maximum(const double *a, size_t n) {
  if (n == 0) return 0;
  size_t best = 0;
  for (size_t i = 1; i < n; i++)
    if (a[i] > a[best]) best = i;
  if (best >= n) dead();
  return best;
}

int last_match_with_int(const char *s, int n, char wanted) {
  if (n <= 0) return -1;
  int last = 0;
  for (int i = 0; i < n; i++)
    if (s[i] == wanted) last = i;
  if (last >= n) dead();
  return last;
}

unsigned constant_bound(void) {
  unsigned best = 0;
  for (unsigned i = 0; i < 1000; i++)
    if (coin()) best = i;
  if (best >= 1000) dead();
  return best;
}

static __attribute__((noinline)) int element(const int *a, size_t n, size_t at) {
  if (at >= n) dead();
  return a[at];
}

int one_of_two_checked(const int *a, size_t n, size_t i, size_t j) {
  if (i >= n || j >= n) return 0;
  return element(a, n, coin() ? i : j);
}

int ring_buffer(const int *a, size_t n) {
  if (n == 0) return 0;
  int sum = 0;
  for (size_t at = 0; coin(); at = at + 1 == n ? 0 : at + 1) sum += element(a, n, at);
  return sum;
}
