// A run starts with each global at its initialiser, and invariants hold through loops and recursion.
//
// RUN: not %herbrand check --whole-program %s | FileCheck %s

#include <assert.h>
#include <stdlib.h>

static int tickets = 100;
static int next_ticket(void) { return tickets++; }

static int greeted;
__attribute__((constructor)) static void greet(void) { greeted = rand(); }

static int leaves(int depth) {
  if (depth <= 0 || rand()) return 1;
  return leaves(depth - 1) + leaves(depth - 2);
}

int main(int argc, char **argv) {
  // CHECK: assert(next_ticket() == 100) holds
  assert(next_ticket() == 100);
  if (argc > 1) next_ticket();

  int level = 0;
  for (int event; argc >= 1 && (event = rand()) != 0;) {
    if (event > 9 && level != argc) level++;
    if (event < 5) level = 0;
    // CHECK: assert(level <= argc) holds
    assert(level <= argc);
  }
  // CHECK: assert(leaves(argc % 16) >= 1) holds
  assert(leaves(argc % 16) >= 1);
  // CHECK: assert(greeted == 0) is unknown
  assert(greeted == 0);
}
