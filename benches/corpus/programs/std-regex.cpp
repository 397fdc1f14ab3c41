// Compiles patterns with libstdc++'s regular expressions, and replaces their matches.
#include "workload.h"
#include <regex>

int main() {
  std::string text(20000, ' ');
  fill_with_text(text.data(), text.size());
  for (const char *pattern : {"([a-z.]+)@[a-z]+\\.[a-z]{2,}", "Herbrand\\s+(term|loop|monoid)",
                              "\\(([^()]*?)\\)", "(\\d{3,})(?=[a-m])", "([a-z]+) (?:of|a) "}) {
    std::string replaced = std::regex_replace(text, std::regex(pattern), "<$1>");
    printf("%s: %08x\n", pattern, checksum(replaced.data(), replaced.size()));
  }
}
