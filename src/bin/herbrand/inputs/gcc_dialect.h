/* What glibc's headers leave in a file that GCC has preprocessed, and clang does not know. */

#define __malloc__(...) __malloc__

#if __is_identifier(_Float32)
typedef float _Float32;
typedef double _Float32x, _Float64;
typedef long double _Float64x;
#endif

#if __is_identifier(_Float128) && __LDBL_MANT_DIG__ == 113
typedef long double _Float128;
#elif __is_identifier(_Float128) && defined __SIZEOF_FLOAT128__
typedef __float128 _Float128;
#endif
