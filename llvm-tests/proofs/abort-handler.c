// A failed assertion raises SIGABRT, whose handler sees a state that is otherwise overwritten.
// GUARDS: check-abort-handler
// RUN: %verdicts %s
// RUN: clang %s -o %t && not --crash %t 2>&1 | grep 'Assertion .open_edits == 0. failed'
#include <assert.h>
#include <signal.h>

static int open_edits;

static void save_document(int number) {
  signal(number, SIG_DFL);
  assert(open_edits == 0); // fails
  assert(number + 1u != number);
}

int main(int count, char **words) {
  signal(SIGABRT, save_document);
  open_edits = 1;
  assert(count > 1); // fails
  open_edits = 0;
}
