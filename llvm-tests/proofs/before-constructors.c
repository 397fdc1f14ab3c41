// The loader calls what is in .preinit_array before even the only constructor.
// GUARDS: check-code-before-constructors
// RUN: %verdicts %s
// RUN: %execute clang %s
#include <assert.h>

static int capacity, version = 3;

__attribute__((constructor)) static void create_registry(void) { capacity = 16; }

static void register_plugin(void) {
  assert(capacity == 16); // fails
  assert(version == 3);
}

__attribute__((used, section(".preinit_array"))) static void (*early)(void) = register_plugin;

int main(void) {}
