// The inliner lets a function that only reads a parameter use the caller's object for it.
// GUARDS: check-copies-byval
// RUN: %verdicts %s
// RUN: %execute clang %s
#include <assert.h>

struct matrix {
  long cells[4];
};

static struct matrix unit = {{1, 0, 0, 1}};

static int is_at(struct matrix it, struct matrix *place) { return &it == place; }
static long trace(struct matrix it) { return it.cells[0] + it.cells[3]; }

int main(void) {
  assert(is_at(unit, &unit)); // fails
  assert(trace(unit) == 2);
}
