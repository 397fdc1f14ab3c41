// -ftime-trace shows the phases of the pass.
// RUN: clang -O2 -fpass-plugin=%plugin -ftime-trace=%t.json -ftime-trace-granularity=0 -c %s -o %t.o
// RUN: FileCheck %s < %t.json
// CHECK-DAG: "name":"herbrand-eq lower"
// CHECK-DAG: "name":"herbrand-eq rewrite"

int identity(int x) { return x; }
