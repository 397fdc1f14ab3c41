#include <books.h>
#include <cstdio>

int main(int count, char **) {
  std::puts("booking");
  open_books(count);
  book(half(4 * count));
  assert(is_balanced());
}
