// An assertion in a template or an inline function holds if it does in every copy.
// RUN: cd %S && not %herbrand check templates.cpp -- -std=c++11 -pedantic-errors | FileCheck %s --match-full-lines

// CHECK: note: there is no main{{.*}}
#include <cassert>
#include <memory>

template <int N> void in_all(int x) {
  // CHECK-NEXT: templates.cpp:[[#@LINE+1]]: assert(N > 0) holds, by LLVM alone
  assert(N > 0);
  // CHECK-NEXT: templates.cpp:[[#@LINE+1]]: assert(N < 2) is unknown{{.*}}
  assert(N < 2);
}

template <class T> void never_instantiated(T x) {
  // CHECK-NEXT: templates.cpp:[[#@LINE+1]]: assert(x == x) is unknown: clang generates no code for it{{.*}}
  assert(x == x);
}

// CHECK-NEXT: templates.cpp:[[#@LINE+1]]: assert(x >= 0) holds, by LLVM alone
constexpr int twice(int x) { return assert(x >= 0), 2 * x; }
static_assert(twice(2) == 4, "it is still constexpr");

namespace bank {
static unsigned debit, credit;

inline void book(unsigned depth) {
  if (depth == 0)
    return;
  debit = debit * 31 + 7;
  book(depth - 1);
  credit = credit * 31 + 7;
}
} // namespace bank

int run(unsigned seed, unsigned depth, std::unique_ptr<int> &owner) {
  bank::debit = bank::credit = seed;
  bank::book(depth);
  // CHECK-NEXT: templates.cpp:[[#@LINE+1]]: assert(bank::debit == bank::credit) holds, by the summary of bank::book
  assert(bank::debit == bank::credit);
  // CHECK-NEXT: templates.cpp:[[#@LINE+1]]: assert(owner) is unknown{{.*}}
  assert(owner);
  return twice(seed & 7);
}

void one(int x) { in_all<1>(x); }
void two(int x) { in_all<2>(x); }

// CHECK-NEXT: assertions that hold: 3 of 6, 2 by LLVM alone
