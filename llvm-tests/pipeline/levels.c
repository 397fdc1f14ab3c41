// The pass does not run at -O0, even on functions without `optnone`.
// RUN: env HERBRAND_OPTIONS=timing clang -O0 -Xclang -disable-O0-optnone -fpass-plugin=%plugin -c %s -o %t.o 2>&1 | count 0
// RUN: env HERBRAND_OPTIONS=timing clang -O1 -fpass-plugin=%plugin -c %s -o %t.o 2>&1 | FileCheck %s
// CHECK: herbrand-eq: time.

int identity(int x) { return x; }
