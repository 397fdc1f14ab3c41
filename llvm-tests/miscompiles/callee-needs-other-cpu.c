// Tempting: `run` is always `shuffle`, so the call becomes direct. False: an `always_inline` callee is then inlined whatever its target, and the back end crashes on AVX2 in a function without it.
// RUN: env HERBRAND_OPTIONS=profit clang -O2 -fpass-plugin=%plugin %s -o %t && %t
// RUN: env HERBRAND_OPTIONS=no-profit clang -O2 -fpass-plugin=%plugin %s -o %t && %t

#include <immintrin.h>

static inline __attribute__((always_inline, target("avx2"))) void shuffle(__m256i *p) {
  p[0] = _mm256_shuffle_epi8(p[0], p[1]);
}

struct kernel { void (*run)(__m256i *); };

static __attribute__((noinline)) void choose(struct kernel *k) { k->run = shuffle; }

__m256i lanes[2];

int main(void) {
  if (!__builtin_cpu_supports("avx2")) return 0;
  struct kernel k;
  choose(&k);
  k.run(lanes);
  return 0;
}
