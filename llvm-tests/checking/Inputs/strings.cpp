#include <cassert>
#include <string>

void log(const std::string &);
int errors;

int main(int, char **words) {
  std::string name = words[0];
  CALL;
  assert(errors == 0);
}
