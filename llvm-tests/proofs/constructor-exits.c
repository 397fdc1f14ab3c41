// A constructor may end the program before the next one has run.
// GUARDS: check-early-exit
// RUN: %verdicts %s
// RUN: %execute clang %s
#include <assert.h>
#include <stdlib.h>

static int is_open, limit = 3;

__attribute__((constructor)) static void check_licence(void) {
  if (!getenv("NO_SUCH_LICENCE"))
    exit(0);
}
__attribute__((constructor)) static void open_log(void) { is_open = 1; }
__attribute__((destructor)) static void close_log(void) {
  assert(limit == 3);
  assert(is_open); // fails
}

int main(void) {}
