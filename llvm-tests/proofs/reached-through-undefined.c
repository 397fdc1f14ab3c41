// An optimiser deletes what follows undefined behaviour. That is no proof, and no dead code.
// GUARDS: dead-through-undefined
// RUN: not %herbrand check %s | FileCheck %s \
// RUN:   --implicit-check-not=warning: --implicit-check-not="never called"
#include <assert.h>

static void expect_odd(int number) {
  // CHECK: :[[#@LINE+2]]: assert(number % 2) is unknown
  // CHECK-NEXT: :[[#@LINE+1]]: warning: {{.*}} uses an uninitialised variable {{.*}}.c:[[#@LINE+1]]
  assert(number % 2);
}

void after_uninitialised(void) {
  int forgotten;
  expect_odd(forgotten);
}

static void expect_even(int number) {
  // CHECK: :[[#@LINE+2]]: assert(number % 2 == 0) is unknown{{$}}
  // CHECK-NEXT: :[[#@LINE+1]]: warning: {{.*}} uses a null pointer at {{.*}}.c:[[#@LINE+6]]
  assert(number % 2 == 0);
}

void after_null(int number) {
  int *nowhere = 0;
  *nowhere = number;
  expect_even(number);
}

static void cannot_happen(void) { __builtin_unreachable(); }

void after_unreachable(int number) {
  cannot_happen();
  // CHECK: :[[#@LINE+2]]: assert(number > 0) is unknown{{$}}
  // CHECK-NEXT: :[[#@LINE+1]]: warning: {{.*}} is marked unreachable{{.*}}.c:[[#@LINE-5]]
  assert(number > 0);
}

// The assertions below get no warning.

static int is_enabled;

static void feature(int number) {
  // CHECK: :[[#@LINE+1]]: assert(number > 1) is unknown: its function is never called
  assert(number > 1);
}

void dead_code(int number) {
  if (is_enabled) {
    feature(number);
    // CHECK: :[[#@LINE+1]]: assert(number > 2) holds vacuously
    assert(number > 2);
  }
}

void also_by_a_defined_path(int number) {
  if (number <= 3)
    cannot_happen();
  // CHECK: :[[#@LINE+1]]: assert(number > 3) holds, by
  assert(number > 3);
}
