// Each call of a function that `--fail-function` names is an assertion.
// RUN: cd %S && not %herbrand check fail-function.cpp --fail-function log::fatal --fail-function on_error \
// RUN:   | FileCheck %s --match-full-lines

// Without the flag there is nothing to check, which is no failure but deserves a warning.
// RUN: %herbrand check %s 2>&1 | FileCheck %s --check-prefix=NONE
// RUN: %herbrand check %s --fail-function atal 2>&1 | FileCheck %s --check-prefix=NONE
// NONE: warning: no assertion was found{{.*}} --fail-function NAME

// RUN: not %herbrand check %s --fail-function fatal --fail-function fatl | grep 'note: no file has' \
// RUN:   | FileCheck %s --check-prefix=MISSPELT --match-full-lines --implicit-check-not=fatal
// MISSPELT: note: no file has the fail function fatl

namespace log {
[[noreturn]] void fatal(const char *file, int line, const char *condition);
}
extern "C" void on_error(const char *message);

#define REQUIRE(c) do { if (!(c)) log::fatal(__FILE__, __LINE__, #c); } while (0)
#define REQUIRE_EQ(a, b) REQUIRE(a == b)
#define EXPECT(message, c) ((c) ? (void)0 : on_error(message))

static unsigned sent, received;
static void echo(int n) {
  if (n > 0) {
    sent = sent * 5 + 1;
    echo(n - 1);
    received = received * 5 + 1;
  }
}

// CHECK: note: {{.*}}
void exchange(unsigned seed, int n) {
  sent = received = seed;
  echo(n);
  // CHECK-NEXT: fail-function.cpp:[[#@LINE+1]]: assert(sent == received) holds, by the summary of echo
  REQUIRE_EQ(sent, received);
  // CHECK-NEXT: fail-function.cpp:[[#@LINE+1]]: assert(n > 9) is unknown: `n` is a parameter of {{.*}}
  REQUIRE(n >
          9);
  // CHECK-NEXT: fail-function.cpp:[[#@LINE+1]]: assert(n > 0) holds if the assertions before it do, by LLVM alone
  REQUIRE(n > 0);
}

// This function returns, so a run may fail both.
void goes_on(int n) {
  // CHECK-NEXT: fail-function.cpp:[[#@LINE+1]]: assert(n > 9) is unknown{{.*}}
  EXPECT("small", n > 9);
  // CHECK-NEXT: fail-function.cpp:[[#@LINE+1]]: assert(n > 0) holds if the assertions before it do, by LLVM alone
  EXPECT("negative", n > 0);
}

int direct(unsigned n) {
  switch (n % 2) {
  case 0: return 7;
  case 1: return 9;
  }
  // CHECK-NEXT: fail-function.cpp:[[#@LINE+1]]: assert(on_error("neither")) holds vacuously, as no run gets there, by LLVM alone
  on_error("neither");
  return 0;
}
