// Formats integers, floating-point numbers and strings by formats given at run time.
#define FMT_HEADER_ONLY
#include "workload.h"
#include <fmt/format.h>

int main() {
  static const char *const formats[] = {"{} {} {}\n", "{0:#010x} {1:.3f} {2:*^20}\n",
                                        "{2:.4} {1:+14.6e} {0:<+8} {0:b}\n",
                                        "{{{1:g}}} {0:o} {2:>{3}}\n"};
  uint32_t state = 1;
  fmt::memory_buffer text;
  for (int i = 0; i < 20000; i++) {
    int number = random_below(&state, 1000000);
    fmt::format_to(fmt::appender(text), fmt::runtime(formats[i % 4]), number, number / 7.0,
                   "Herbrand", i % 16);
  }
  printf("%zu bytes, %08x\n", text.size(), checksum(text.data(), text.size()));
}
