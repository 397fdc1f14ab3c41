// Nothing names this pointer, but its section makes the C library call it.
// GUARDS: check-keeps-sections
// RUN: %verdicts %s
// RUN: %execute clang %s
#include <assert.h>

int drivers, devices;

static void add_driver(void) { ++drivers; }
__attribute__((section(".init_array"))) void (*driver_entry)(void) = add_driver;

int main(void) {
  assert(drivers == 0); // fails
  assert(devices == 0);
}
