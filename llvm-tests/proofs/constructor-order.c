// LLVM runs a constructor at compile time, and so ahead of an earlier one of the same priority.
// GUARDS: check-constructor-order
// RUN: %verdicts %s
// RUN: %execute clang %s
#include <assert.h>

static int capacity, version;

__attribute__((constructor)) static void register_plugin(void) {
  assert(capacity == 16); // fails
}

__attribute__((constructor)) static void create_registry(void) { capacity = 16; }

// No other constructor cares about this one.
__attribute__((constructor(200))) static void set_version(void) { version = 3; }

int main(void) { assert(version == 3); }
