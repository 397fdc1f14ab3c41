/* In a freestanding program, clang's own <stdint.h> ignores the macros for the fast types. */

#include_next <stdint.h>

#if defined __int_least8_t && !defined int_fast8_t
typedef __INT_FAST8_TYPE__ __herbrand_int_fast8_t;
typedef __UINT_FAST8_TYPE__ __herbrand_uint_fast8_t;
#define int_fast8_t __herbrand_int_fast8_t
#define uint_fast8_t __herbrand_uint_fast8_t
#define INT_FAST8_MIN (-__INT_FAST8_MAX__ - 1)
#define INT_FAST8_MAX __INT_FAST8_MAX__
#define UINT_FAST8_MAX __UINT_FAST8_MAX__
typedef __INT_FAST16_TYPE__ __herbrand_int_fast16_t;
typedef __UINT_FAST16_TYPE__ __herbrand_uint_fast16_t;
#define int_fast16_t __herbrand_int_fast16_t
#define uint_fast16_t __herbrand_uint_fast16_t
#define INT_FAST16_MIN (-__INT_FAST16_MAX__ - 1)
#define INT_FAST16_MAX __INT_FAST16_MAX__
#define UINT_FAST16_MAX __UINT_FAST16_MAX__
typedef __INT_FAST32_TYPE__ __herbrand_int_fast32_t;
typedef __UINT_FAST32_TYPE__ __herbrand_uint_fast32_t;
#define int_fast32_t __herbrand_int_fast32_t
#define uint_fast32_t __herbrand_uint_fast32_t
#define INT_FAST32_MIN (-__INT_FAST32_MAX__ - 1)
#define INT_FAST32_MAX __INT_FAST32_MAX__
#define UINT_FAST32_MAX __UINT_FAST32_MAX__
#endif
