/* Stands in for Csmith's runtime in differential.py. It has macros where that has a CRC, so
 * whatever the pass changes belongs to the random program. */
#include <float.h>
#include <limits.h>
#include <stdint.h>

/* Declared here because the C library's headers take longer to parse than the program. */
struct cpu_timer { long interval[2], seconds, microseconds; };
int setitimer(int, const struct cpu_timer *, struct cpu_timer *);
int printf(const char *, ...);
char *getenv(const char *);
long atol(const char *);
float fabsf(float), ldexpf(float, int);
double fabs(double), ldexp(double, int);

#define STATIC static
#define FUNC_NAME(name) safe_##name
#define UNDEFINED(value) (value)
#define LOG_INDEX
#define LOG_EXEC
#include <safe_math.h>

/* Many programs never end. Timer 1 counts CPU time, so a busy machine does not set it off. */
#define platform_main_begin() \
  setitimer(1, &(struct cpu_timer){.microseconds = atol(getenv("CPU_MICROSECONDS"))}, 0)

/* Print each value that would go into the checksum. */
#define transparent_crc(value, name, flag) printf("%llx\n", (unsigned long long)(value))
#define crc32_gentab()
#define platform_main_end(checksum, flag)
