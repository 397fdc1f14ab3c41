/* GCC hides newlib's <stdatomic.h>. Clang uses it, and it lacks this line. */
#include <stdint.h>

#include_next <stdatomic.h>
