// LLVM sees no edge from `longjmp` to `setjmp`, and so misses the stores between the two returns.
// GUARDS: check-setjmp-locals check-setjmp-heap
// RUN: %verdicts %s
// RUN: %execute clang %s
#include <assert.h>
#include <setjmp.h>
#include <stdlib.h>

static jmp_buf on_error;
static void *frame[5];

static void leave(void) { __builtin_longjmp(frame, 1); }

static void on_the_stack(void) {
  int changed = 1, unchanged = 1;
  if (setjmp(on_error) == 0) {
    changed = 2;
    longjmp(on_error, 1);
  }
  assert(changed == 1); // fails
  assert(unchanged == 1);
}

// LLVM 22 takes care of the heap across `setjmp`, but not across the builtin.
static void on_the_heap(void) {
  int *progress = malloc(sizeof *progress);
  if (!progress)
    return;
  *progress = 1;
  if (__builtin_setjmp(frame) == 0) {
    *progress = 2;
    leave();
  }
  assert(*progress == 1); // fails
}

int main(void) {
  on_the_stack();
  on_the_heap();
}
