/* An `assert` that prints each outcome and goes on, so that one run shows all failures. If STOP is
   in the environment, the first failure ends the run as `abort` would, but with status 0. */

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* It leaves errno and the heap alone, since programs make assertions about both. */
__attribute__((noinline)) static void oracle(int passed, const char *line) {
  int saved = errno;
  write(1, line, strlen(line));
  if (!passed && getenv("STOP")) {
    void (*handler)(int) = signal(SIGABRT, SIG_DFL);
    if (handler != SIG_DFL) handler(SIGABRT);
    _exit(0);
  }
  errno = saved;
}

#define ORACLE_TEXT(line) #line
#define ORACLE_PLACE(line) __FILE__ " " ORACLE_TEXT(line)
#define assert(condition)                                                                          \
  ((condition) ? oracle(1, ORACLE_PLACE(__LINE__) " passes\n")                                     \
               : oracle(0, ORACLE_PLACE(__LINE__) " fails\n"))
