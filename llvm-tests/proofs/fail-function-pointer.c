// The calls through a pointer are not known one by one, so one assertion stands for them all.
// GUARDS: check-fails-through-pointer
// RUN: not %herbrand check %s --fail-function panic | FileCheck %s
// CHECK: fail-function-pointer.c:0: assert((&panic)(...)) is unknown: this function may be called through a pointer

void panic(const char *);
void (*on_failure)(const char *) = panic;

void divide(int divisor) {
  if (!divisor)
    on_failure("zero");
}
