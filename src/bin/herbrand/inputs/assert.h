/* The <assert.h> of `herbrand check`. Its `assert` leaves a trace even if clang can decide the
   condition, and goes on after a failure. Like the real one, it may be included again. */

#if __has_include_next(<assert.h>)
#include_next <assert.h>
#endif

#ifdef __cplusplus
extern "C" {
#endif
__attribute__((__nothrow__)) void __herbrand_reaches(const char *, const char *, unsigned);
__attribute__((__nothrow__)) void __herbrand_fails(const char *, const char *, unsigned);
char __herbrand_skips(const char *, const char *, unsigned);
#ifdef __cplusplus
}
#endif

/* A constexpr function has to stay one. */
#undef __herbrand_at_run_time
#ifdef __cplusplus
#define __herbrand_at_run_time(call) (__builtin_is_constant_evaluated() ? (void)0 : call)
#else
#define __herbrand_at_run_time(call) call
#endif

#undef assert
#ifdef NDEBUG
#define assert(...) ((void)sizeof(__herbrand_skips(#__VA_ARGS__, __FILE__, __LINE__)))
#else
#define assert(...)                                                                                \
  (__herbrand_at_run_time(__herbrand_reaches(#__VA_ARGS__, __FILE__, __LINE__)),                   \
   (__VA_ARGS__) ? (void)0 : __herbrand_fails(#__VA_ARGS__, __FILE__, __LINE__))
#endif
