// A flag for the linker puts one function in the place of another.
// GUARDS: check-replaceable
// RUN: %verdicts %s -- -Wl,--defsym=page_size=huge_page_size
// RUN: %execute clang %s -Wl,--defsym=page_size=huge_page_size
#include <assert.h>

int page_size(void) { return 1 << 12; }
int huge_page_size(void) { return 1 << 21; }
int line_size(void) { return 64; }

int main(void) {
  assert(page_size() == 4096); // fails
  assert(line_size() == 64);
}
