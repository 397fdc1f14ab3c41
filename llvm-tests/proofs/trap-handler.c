// A trap raises a signal, though LLVM says that it reads no memory.
// GUARDS: check-trap-handler
// RUN: %verdicts %s
// RUN: %execute clang %s
#include <assert.h>
#include <signal.h>
#include <stdlib.h>

static int open_edits;

static void save_document(int number) {
  assert(open_edits == 0); // fails
  assert(number + 1u != number);
  _Exit(0);
}

int main(int count, char **words) {
  signal(SIGILL, save_document);
  open_edits = 1;
  if (count == 1)
    __builtin_trap();
  open_edits = 0;
}
