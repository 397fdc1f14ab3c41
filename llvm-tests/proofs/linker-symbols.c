// The linker defines these symbols, and may give two of them one address.
// GUARDS: check-linker-symbols
// RUN: %verdicts %s
// RUN: %execute clang %s
#include <assert.h>

extern char edata, _edata;
char one, other;

static int is_empty(const char *start, const char *end) { return start == end; }

int main(void) {
  assert(!is_empty(&edata, &_edata)); // fails
  assert(!is_empty(&one, &other));
}
