// Equalities that do not hold, or that would mean something else where they stand.
// RUN: %herbrand infer %s -- -O2 | grep -E '\| +// (at return|invariant): ' > %t
// RUN: FileCheck %s --implicit-check-not=wrong --implicit-check-not='lent == 0' < %t
// GUARDS: infer-stuck-is-exact infer-naked-returns infer-forgets-restrict infer-hidden-name
// GUARDS: widening-needs-nsw pure-calls-pure pure-branches pure-has-no-effects pure-is-determined
// GUARDS: infer-tag-of-name infer-relaxed-atomic infer-sign-is-known infer-inner-hides
// CHECK: at return: a == right
int next(void);
void pause(void);

int wrong_constant;
void constant(void) {
  wrong_constant = 1;
  enum { wrong_constant = 7 };
  int use = wrong_constant;
}

int control(int a) {
  int right = a;
  pause();
  return right;
}

// The linker may choose a definition that returns.
__attribute__((weak)) void may_be_replaced(void) { for (;;); }
int weak(int a, int c) {
  int wrong = a;
  if (c) {
    may_be_replaced();
    wrong++;
  }
  return wrong;
}

__attribute__((naked)) static void returns_by_assembly(void) { __asm__("ret"); }
int naked(int a, int c) {
  int wrong = a;
  if (c) {
    returns_by_assembly();
    wrong++;
  }
  return wrong;
}

// The function itself does not touch the global, so `p` may point to it.
static int lent;
static void set(int *restrict p) {
  *p = 1;
}
void restricted(void) {
  lent = 0;
  set(&lent);
}

static int wrong_address;
int hidden(void) {
  int *p = &wrong_address;
  {
    char wrong_address[4];
    return *p + wrong_address[next()];
  }
}

// The counter wraps, and the pointer does not.
char *wraps(char *start) {
  char *wrong = start;
  for (int i = 0; next(); i = (unsigned)i + 1)
    wrong++;
  return wrong;
}

int state;
static int reads(int a) { return a > 0 ? a : state; }
static int calls_reader(int a) { return a > 9 ? a : reads(a); }
static int branches(int a) {
  if (state)
    return a + 1;
  return a * a;
}
static int writes(int a) {
  state++;
  return a > 0 ? a : -a;
}
void impure(int a) {
  int wrong1 = reads(a), wrong2 = calls_reader(a), wrong3 = branches(a), wrong4 = writes(a);
  pause();
}

// A NaN does not equal its copy.
double floats(double a) {
  double wrong = a;
  pause();
  return wrong;
}

// One variable hides the other.
int shadowed(int a, int b) {
  int wrong = a;
  {
    int wrong = next();
    return wrong + b;
  }
}

// Equal pointers may both be null.
struct box { int wrong; };
int same_field(struct box *p, int c) {
  struct box *q = p;
  pause();
  return c ? p->wrong + q->wrong : 0;
}

int uninitialised(int a, int c) {
  int wrong;
  if (c)
    wrong = a;
  pause();
  return 0;
}

// The first access has the tag of another struct.
struct first { int field; };
struct second { int other; };
int cast(struct first *wrong, struct first *b, int k) {
  if (k)
    return ((struct second *)wrong)->other;
  wrong->field = 1;
  b->field = 2;
  return 0;
}

int relaxed(int *wrong) {
  *wrong = 0;
  while (!__atomic_load_n(wrong, __ATOMIC_RELAXED))
    ;
  return 0;
}

// Its value is 200, and not -56.
extern unsigned char wrong_byte;
void declared(void) {
  wrong_byte = 200;
}
