// Not all that LLVM believes of the C library is true.
// GUARDS: check-library-unwinds check-library-returns-argument check-library-alias
// RUN: %verdicts %s
// RUN: %execute clang++ %s -pthread
#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

struct Reading {
  bool is_done = false, has_begun = true;
  ~Reading() {
    assert(has_begun);
    assert(is_done); // fails
  }
};

static void *read_one(void *file) {
  Reading reading;
  fgetc(static_cast<FILE *>(file));
  reading.is_done = true;
  return nullptr;
}

int main() {
  int ends[2];
  pipe(ends);
  pthread_t reader;
  pthread_create(&reader, nullptr, read_one, fdopen(ends[0], "r"));
  pthread_cancel(reader);
  pthread_join(reader, nullptr);

  char terminal[L_ctermid], *name = ctermid(terminal);
  *terminal = 'a';
  *name = 'b';
  assert(*terminal == 'a'); // fails

  static char *none[1];
  environ = none;
  __environ = nullptr;
  assert(environ); // fails
}
