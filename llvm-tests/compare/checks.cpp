// A check is a branch to a failure, whatever reports it, and however many branches share that.

// DEFINE: %{checks} = %compare %s --json -- -O2
// DEFINE: %{are} = | %figure total.checks.plain | grep -x
// RUN: %{checks} %{are} 0
// RUN: %{checks} -DSHARED %{are} 2
// RUN: %{checks} -DTHROWS %{are} 1
// RUN: %{checks} -fsanitize=signed-integer-overflow %{are} 1
// RUN: %{checks} -fsanitize=signed-integer-overflow -fsanitize-trap=all %{are} 1

[[noreturn]] void fail();
int next();

int sum(int a, int b) { return a + b; }

// Neither a failure without a test nor a promise is a check.
void gives_up() { fail(); }
int promises(int kind) {
  switch (kind) {
  case 0: return next();
  case 1: return next() ^ 5;
  case 2: return 7;
  default: __builtin_unreachable();
  }
}

#ifdef SHARED
void shared() {
  if (next())
    fail();
  if (next())
    fail();
}
#endif

#ifdef THROWS
struct Error {
  Error();
};
void throws() {
  if (next())
    throw Error();
}
#endif
