// The debug information does not say in which block a static or an enumerator is declared.
// RUN: %herbrand infer %s | grep -E '\| +// at return: ' | FileCheck %s --implicit-check-not=wrong
// GUARDS: infer-unknown-block infer-static-is-inner
int wrong;

int after_block(int x) {
  {
    static int wrong;
    wrong = 5;
  }
  x++;
  return x;
}

int inner(int x) {
  if (x) {
    int wrong_local = 1;
    {
      static int wrong_local;
      wrong_local = x++;
      return wrong_local;
    }
  }
  return 0;
}

// CHECK: at return: calls == 5
int alone(int x) {
  static int calls;
  calls = 5;
  x++;
  return x;
}

// CHECK: at return: u->byte == 200
union Either { _Bool wrong; unsigned char byte; };
int either(union Either *u, int x) {
  u->byte = 200;
  x++;
  return x;
}
