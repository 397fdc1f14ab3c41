// A function of its arguments gives the same answer to a caller and to its callee.
//
// REQUIRES: since-llvm20
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN-COUNT-6: call void @dead(
// CHECK: define {{.*}}@is_prime(

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>
#define NOINLINE __attribute__((noinline))
void dead(void);
unsigned next(void);

NOINLINE bool is_prime(unsigned n) {
  for (unsigned d = 2; d * d <= n; d++)
    if (n % d == 0) return false;
  return n > 1;
}

static NOINLINE unsigned bucket(unsigned hash, unsigned size) {
  if (!is_prime(size)) dead();
  return hash % size;
}

unsigned with_a_loop(unsigned hash, unsigned size) {
  while (!is_prime(size)) size++;
  return bucket(hash, size);
}

NOINLINE unsigned depth(unsigned long n) { return n < 2 ? 0 : depth(n / 2) * 3 + depth(n / 3) + 1; }

static NOINLINE unsigned level(unsigned long n, unsigned limit) {
  if (depth(n) >= limit) dead();
  return n + limit;
}

unsigned with_recursion(unsigned long n) {
  unsigned d = depth(n), limit = next();
  return d < limit ? level(n, limit) : 0;
}

NOINLINE bool is_inside(int x, int y, int width, int height) {
  return x >= 0 && y >= 0 && x < width && y < height && x * y != 77;
}

static NOINLINE int pixel(const int *image, int x, int y, int width, int height) {
  if (!is_inside(x, y, width, height)) dead();
  return image[y * width + x];
}

int with_many_arguments(const int *image, int x, int y, int width, int height) {
  return is_inside(x + 1, y, width, height) ? pixel(image, x + 1, y, width, height) : 0;
}

NOINLINE int lower(int c) { return c >= 'A' && c <= 'Z' ? c + 32 : c; }
NOINLINE bool is_vowel(int c) {
  switch (c) { case 'a': case 'e': case 'i': case 'o': case 'u': return true; default: return false; }
}

static NOINLINE int vowel_number(int c) {
  if (!is_vowel(lower(c))) dead();
  return c & 31;
}

int nested(int c) { return is_vowel(lower(c)) ? vowel_number(c) : 0; }

NOINLINE void require_prime(unsigned n) { if (!is_prime(n)) abort(); }

unsigned checked_by_a_helper(unsigned n) {
  require_prime(n);
  if (!is_prime(n)) dead();
  return n;
}

static unsigned alignment = 8;

void set_alignment(unsigned bytes) { alignment = bytes; }

NOINLINE bool is_aligned(unsigned long size) { return size % alignment == 0; }

static NOINLINE unsigned long units(unsigned long size) {
  if (!is_aligned(size)) dead();
  return size / alignment;
}

unsigned long with_a_cell(unsigned long size) { return is_aligned(size) ? units(size) : 0; }
