// A bad option is an error that names it and lists the valid ones.
// RUN: clang -O2 -S -emit-llvm %s -o %t.ll
// RUN: not %opt -passes='herbrand-eq<verfy>' -disable-output %t.ll 2>&1 | FileCheck %s -DBAD=verfy
// RUN: not %opt -passes='herbrand-eq<stats;proof-steps=-1>' -disable-output %t.ll 2>&1 \
// RUN:   | FileCheck %s -DBAD=proof-steps=-1
// RUN: not %opt -passes='herbrand-eq<proof-steps=99999999999999999999>' -disable-output %t.ll 2>&1 \
// RUN:   | FileCheck %s -DBAD=proof-steps=99999999999999999999
// RUN: env HERBRAND_OPTIONS=no-lodes not %opt -passes=herbrand-eq -disable-output %t.ll 2>&1 \
// RUN:   | FileCheck %s -DBAD=no-lodes --check-prefixes=VARIABLE,CHECK
// RUN: env HERBRAND_OPTIONS=verify=1 not clang -O2 -fpass-plugin=%plugin -c %s -o %t.o 2>&1 \
// RUN:   | FileCheck %s -DBAD=verify=1 --check-prefixes=VARIABLE,CHECK

// VARIABLE: error: herbrand-eq: HERBRAND_OPTIONS:
// CHECK: invalid option '[[BAD]]'
// CHECK-SAME: loads
// CHECK-SAME: verify
// CHECK-SAME: proof-steps=N

int identity(int x) { return x; }
