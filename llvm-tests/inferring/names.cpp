// In C++, a name may stand for something else than the debug information suggests.
// RUN: %herbrand infer %s | grep -E '\| +// at return: ' | FileCheck %s --implicit-check-not=wrong
// GUARDS: infer-ended-lifetime infer-overload infer-utf-is-unsigned
// GUARDS: name-is-ambiguous virtual-base-moves
void pause();

// CHECK: x == 1
int condition() {
  int x = 1;
  switch (int x = 2) {}
  pause();
  return x;
}

static long wrong_overload(long a) { return a > 0 ? a : -a; }
static long wrong_overload(unsigned long a) { return a > 9 ? a : 9; }
long overloads(long a) {
  long y = wrong_overload(a), z = wrong_overload((unsigned long)a);
  pause();
  return y + z;
}

// CHECK: c == 65533
int utf() {
  char16_t c = 0xfffd;
  pause();
  return c;
}

struct Left { int wrong; };
struct Right { int wrong; };
struct Both : Left, Right {};
int ambiguous(Both *both) {
  both->Right::wrong = 2;
  return 0;
}

struct Shared { char wrong[64]; };
struct Derived : virtual Shared { char own; };
// CHECK: derived.own == 1
int virtual_base() {
  Derived derived;
  derived.own = 1;
  int other = 0;
  return other;
}

struct Anonymous { int first; struct { int second, third; }; };
// CHECK: p == &s->second
int *anonymous(Anonymous *s) {
  int *p = &s->second;
  pause();
  return p;
}
