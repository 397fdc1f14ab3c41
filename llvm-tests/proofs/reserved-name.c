// The start-up code calls this function if there is one, and no library defines it.
// GUARDS: check-reserved-names
// RUN: %verdicts %s
// RUN: %execute clang %s
#include <assert.h>

int is_profiled, is_traced;

void __gmon_start__(void) { is_profiled = 1; }
void start_tracing(void) { is_traced = 1; }

int main(void) {
  assert(!is_profiled); // fails
  assert(!is_traced);
}
