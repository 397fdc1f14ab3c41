// The report lists the macros that are defined.
#include <assert.h>

void macros(int x) {
#ifdef __OPTIMIZE__
  assert("optimize");
#endif
#ifdef __OPTIMIZE_SIZE__
  assert("size");
#endif
#ifdef __NO_INLINE__
  assert("no inline");
#endif
#ifdef __FAST_MATH__
  assert("fast math");
#endif
#if __USE_FORTIFY_LEVEL > 0
  assert("fortify");
#endif
#if __has_feature(address_sanitizer) && defined __SANITIZE_ADDRESS__
  assert("address");
#endif
#if __has_feature(thread_sanitizer) && defined __SANITIZE_THREAD__
  assert("thread");
#endif
#if __has_feature(memory_sanitizer)
  assert("memory");
#endif
#if __has_feature(undefined_behavior_sanitizer)
  assert("undefined");
#endif
  // A sanitizer's check of the sum would keep this from being proved.
  assert(x + 1 > x);
}
