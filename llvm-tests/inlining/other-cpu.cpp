// Each way of learning a callee, after which the follow-up or a link could inline AVX2 code into a
// function without it. The back end would then crash.
// DEFINE: %{clang} = clang++ -O2 -fpass-plugin=%plugin %s -o %t
// RUN: %{clang} -DCASE=virtual_call && %t
// RUN: %{clang} -DCASE=table_index && %t
// RUN: %{clang} -DCASE=decided_select && %t
// RUN: %{clang} -DCASE=through_alias && %t
// RUN: %{clang} -DCASE=flattened && %t
// RUN: %{clang} -DCASE=through_helper -flto -fuse-ld=lld && %t
// RUN: %{clang} -DCASE=through_helper -flto=thin -fuse-ld=lld && %t

#include <immintrin.h>

#define AVX2 __attribute__((target("avx2")))
#define FORCED __attribute__((always_inline))
#define APART __attribute__((noinline))

__attribute__((used)) __m256i lanes[2];
using Kernel = void (*)();
Kernel chosen;
__attribute__((used)) int level;

AVX2 FORCED static inline void wide() { lanes[0] = _mm256_shuffle_epi8(lanes[0], lanes[1]); }
AVX2 static void unforced() { lanes[1] = _mm256_shuffle_epi8(lanes[0], lanes[1]); }
void other_name() __attribute__((alias("_ZL4widev")));
static void narrow() { lanes[0] = lanes[1]; }
APART void choose(Kernel kernel) { chosen = kernel; }
APART void detect() { level = 1; }

struct Base {
  virtual void run() {}
};
namespace {
struct Wide : Base {
  APART Wide() {}
  AVX2 FORCED void run() override { wide(); }
};
} // namespace

static void virtual_call() {
  Wide object;
  static_cast<Base *>(&object)->run();
}

static void table_index() {
  static const Kernel kernels[] = {narrow, wide, narrow};
  detect();
  kernels[level]();
}

static void decided_select() {
  detect();
  (level ? wide : narrow)();
}

static void through_alias() {
  choose(other_name);
  chosen();
}

// It is too large for the inliner until `rounds` is known.
static void repeat(Kernel kernel, int rounds) {
#define FOUR(x) x x x x
  if (rounds != 1) {
    FOUR(FOUR(choose(narrow); choose(nullptr);))
  }
  kernel();
}
__attribute__((used)) void (*keep_repeat)(Kernel, int) = repeat;

static void through_helper() {
  detect();
  repeat(wide, level);
}

__attribute__((flatten)) static void flattened() {
  choose(unforced);
  chosen();
}

int main() {
  if (__builtin_cpu_supports("avx2"))
    CASE();
}
