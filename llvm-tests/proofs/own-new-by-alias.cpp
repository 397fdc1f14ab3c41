// The C++ library calls a function of the program under the name of an alias.
// RUN: %verdicts %s
// RUN: %execute clang++ %s
#include <assert.h>
#include <cstdlib>
#include <stdexcept>

static bool is_frozen;

extern "C" void *checked_allocate(std::size_t size) {
  assert(!is_frozen); // fails
  return std::malloc(size);
}
[[gnu::alias("checked_allocate")]] void *operator new(std::size_t);

int main() {
  std::free(checked_allocate(1));
  is_frozen = true;
  assert(is_frozen);
  std::logic_error keeps_a_copy("of this message");
}
