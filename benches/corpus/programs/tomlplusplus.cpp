// Parses TOML, and writes it back.
#include "workload.h"
#include <sstream>
#include <toml++/toml.h>

int main() {
  std::string text = expand("",
                            "[[item]] # @\nid = %\nname = \"@\\t@ \\u00e9\"\nmask = 0x%\n"
                            "tags = [true, '@', [%, -%], {@ = %}]\nseen = 2017-05-12T10:30:00Z\n"
                            "[item.owner]\n@.@ = \"\"\"\n@\n%\"\"\"\n",
                            120, "");
  for (int round = 0; round < 4; round++) {
    std::ostringstream written;
    written << toml::parse(text);
    text = written.str();
  }
  printf("%08x\n", checksum(text.data(), text.size()));
}
