// A helper returns only if two lengths are equal, so the loop needs no bounds check.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@accumulate(

_Noreturn void abort(void);
_Noreturn void dead(void);

struct slice { unsigned *at; unsigned long length; };
unsigned long comparisons;

__attribute__((noinline)) static void require_same_length(const struct slice *a, const struct slice *b) {
  comparisons++;
  if (a->length != b->length) abort();
}

static unsigned *element(const struct slice *s, unsigned long i) {
  if (i >= s->length) dead();
  return s->at + i;
}

void accumulate(const struct slice *sums, const struct slice *terms) {
  require_same_length(sums, terms);
  for (unsigned long i = 0; i < sums->length; i++) *element(sums, i) += *element(terms, i) >> 1;
}
