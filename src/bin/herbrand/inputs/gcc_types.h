/* GCC's integer types, where they differ from clang's. A <stdint.h> may be made of these macros. */

#if defined __linux__ && defined __LP64__
#define __INT_FAST16_TYPE__ long int
#define __INT_FAST32_TYPE__ long int
#define __UINT_FAST16_TYPE__ long unsigned int
#define __UINT_FAST32_TYPE__ long unsigned int
#define __INT_FAST16_MAX__ __LONG_MAX__
#define __INT_FAST32_MAX__ __LONG_MAX__
#define __UINT_FAST16_MAX__ (__LONG_MAX__ * 2UL + 1)
#define __UINT_FAST32_MAX__ (__LONG_MAX__ * 2UL + 1)
#elif defined __ELF__ && !defined __AVR__
#define __INT_FAST16_TYPE__ int
#define __UINT_FAST16_TYPE__ unsigned int
#define __INT_FAST16_MAX__ __INT_MAX__
#define __UINT_FAST16_MAX__ (__INT_MAX__ * 2U + 1)
#endif

/* Without an operating system, GCC follows newlib. */
#if defined __ELF__ && !defined __unix__ && !defined __AVR__
#define __INT_FAST8_TYPE__ int
#define __UINT_FAST8_TYPE__ unsigned int
#define __INT_FAST8_MAX__ __INT_MAX__
#define __UINT_FAST8_MAX__ (__INT_MAX__ * 2U + 1)
#if __SIZEOF_LONG__ == 4 && !defined __XTENSA__
#define __INT32_TYPE__ long int
#define __UINT32_TYPE__ long unsigned int
#define __INT_LEAST32_TYPE__ long int
#define __UINT_LEAST32_TYPE__ long unsigned int
#endif
#endif
