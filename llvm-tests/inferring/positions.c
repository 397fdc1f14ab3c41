// A call gets a point after its statement only if that is sure to come next. Otherwise the point is
// just after the call.
// RUN: %herbrand infer %s | grep -v '| // [A-Z]' | FileCheck %s
void pause(void), stop(void) __attribute__((noreturn));

// CHECK-LABEL: one_line
// CHECK:       when pause returns: x == 0
int one_line(void) {
  int x;
  x = 0; pause(); x = 1;
  return x;
}

// CHECK-LABEL: inner
// CHECK:       when pause returns: i == 0
void inner(void) {
  int i = 7;
  for (int i = 0; i < 1;) { pause(); break; }
}

// CHECK-LABEL: dies
// CHECK:       when pause returns: a == b
void dies(int a) { int b = a; pause(); stop(); }

// RUN: %herbrand infer %s --json --function directive | FileCheck %s --check-prefix=DIRECTIVE
// DIRECTIVE: "kind": "within",
int directive(int x) {
  pause();
#if 0
  x = 2;
#endif
  return x;
}

// The two calls of the macro are one point.
// CHECK-LABEL: twice
// CHECK-NOT:   when pause returns: x
// CHECK:       when pause returns: a == b
// CHECK-NOT:   when pause returns
#define TWICE(x) if (x = 1, pause(), x = 2, pause(), x)
void twice(int a) {
  int x, b = a;
  TWICE(x) {}
}

// CHECK-LABEL: last_arm
// CHECK-NOT:   after next
// CHECK:       when next returns: x == 0
// CHECK-NOT:   after next
int next(int);
int last_arm(int c) {
  int x = 0;
  x = c ? next(1) :
          next(2);
  return x;
}

// CHECK-LABEL: labelled
// CHECK:       after pause: x == 0
int labelled(int c) {
  int x = 0;
  switch (c) {
  case 1:
  case 2:
    pause();
    x = 1;
  }
  return x;
}
