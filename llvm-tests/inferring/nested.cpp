// In a class, a namespace, a lambda or a template, a global keeps its bare name only if the function
// itself writes it so.
// RUN: %herbrand infer %s | grep -E '\| +// at return: ' | FileCheck %s --match-full-lines
// GUARDS: infer-nested-name infer-qualified-name
int n;
static void set() { n = 1; }
static int hash(int a) { return a * 31 + 7; }

struct Counter {
  int n;
  int qualified(), captured();
};
// CHECK: | // at return: ::n == 2
int Counter::qualified() {
  ::n = 2;
  int own = n;
  return 0;
}
// CHECK: | // at return: ::n == 1
int Counter::captured() {
  return [this] {
    set();
    return n;
  }();
}

// CHECK: | // at return: ::n == 1
template <int n> int parameter() {
  set();
  return n;
}
template int parameter<8>();

namespace outer {
int hash(int a) { return a + 1; }
// CHECK: | // at return: r == ::hash(a)
int overloaded(int a) {
  int r = ::hash(a);
  hash(a);
  return r;
}

int sent, received;
// CHECK: | // at return: sent == received == 3 * seed - 3
int bare(int seed) {
  sent = received = seed++;
  sent *= 3, received *= 3;
  return seed;
}
}
