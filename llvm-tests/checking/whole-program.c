// What a file exports is safe from other code only if there is no other code.
// DEFINE: %{check} = %herbrand check %s

// GUARDS: program-defines-runtime-symbol program-needs-other-code program-loads-code
// RUN: %{check} -- -DCALL='puts("")' | FileCheck %s --check-prefixes=WHOLE,HOLDS
// WHOLE: note: these files are taken to be the whole program
// HOLDS: assert(counter == 0) holds
// RUN: not %{check} --library -- -DCALL='puts("")' | FileCheck %s

// RUN: not %{check} -- -DCALL='tick()' | FileCheck %s --check-prefixes=MISSING,CHECK
// MISSING: note: no file defines tick, {{.*}} pass --whole-program
// RUN: %{check} --whole-program -- -DCALL='tick()' | FileCheck %s --check-prefix=HOLDS

// RUN: not %{check} -- -DCALL='dlopen("plugin.so", RTLD_NOW)' | FileCheck %s --check-prefixes=LOADS,CHECK
// LOADS: note: the program calls dlopen

// The C library writes `optind`, even if the program defines it.
// RUN: not %{check} -- -Dcounter=optind -DCALL='getopt(count, words, "a")' \
// RUN:   | FileCheck %s --check-prefixes=WHOLE,CHECK

// CHECK: assert(counter == 0) is unknown

#include <assert.h>
#include <dlfcn.h>
#include <stdio.h>
#include <unistd.h>

void tick(void);
int counter;

int main(int count, char **words) {
  counter = 0;
  CALL;
  assert(counter == 0);
}
