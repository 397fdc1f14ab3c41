#include <immintrin.h>

__attribute__((used)) __m256i lanes[2];

__attribute__((always_inline, target("avx2"))) void wide(void) {
  lanes[0] = _mm256_shuffle_epi8(lanes[0], lanes[1]);
}
