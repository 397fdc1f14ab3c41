// When memory runs out, `operator new` calls code of the program.
// GUARDS: check-new-handler
// RUN: %verdicts %s
// RUN: %execute clang++ %s
#include <assert.h>
#include <cstdint>
#include <new>

static int shortages, requests;

static void give_up() {
  ++shortages;
  std::set_new_handler(nullptr);
}

int main() {
  std::set_new_handler(give_up);
  shortages = 0, requests = 1;
  char *table = new (std::nothrow) char[PTRDIFF_MAX / 16];
  assert(shortages == 0); // fails
  assert(table); // fails
  assert(requests == 1);
  delete[] table;
}
