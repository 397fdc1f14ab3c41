// The library calls the program's own `malloc`, which hands out memory that has another name.
// GUARDS: check-library-calls-program check-own-allocator-aliases
// RUN: %verdicts %s
// RUN: %execute clang %s
#include <assert.h>
#include <string.h>

static _Alignas(16) char pool[4096];
static size_t used;
static int copies;

void *malloc(size_t size) {
  char *block = pool + used;
  used += (size + 15) / 16 * 16;
  return block;
}

void free(void *block) {}

int main(int count, char **words) {
  used = 0, copies = 1;
  char *name = strndup(words[0], 8);
  assert(used == 0); // fails
  *name = 'a';
  *pool = 'b';
  assert(*name == 'a'); // fails
  assert(copies == 1);
}
