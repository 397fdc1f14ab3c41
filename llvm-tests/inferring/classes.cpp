// C++: members, references, templates and namespaces. The library's own functions are not listed.
// RUN: %herbrand infer %s | grep -v '| // [A-Z]' | FileCheck %s --implicit-check-not=/include/
// RUN: %herbrand summaries %s --function Counter::tick | FileCheck %s --check-prefix=SUMMARY
// RUN: %herbrand infer %s --function twice | grep -c 'cpp:.*: twice<' | grep -x 2
#include <string>

namespace ns {
struct Counter {
  int in = 0, out = 0;
  // SUMMARY:      ns::Counter::tick
  // SUMMARY-NEXT: this->in == \old(this->in) + 1
  // SUMMARY-NEXT: this->out == \old(this->out) + 1
  void tick() { in++, out++; }
};
}

// CHECK: classes.cpp:[[#@LINE+2]]: twice<int>
// CHECK: after operator+=: x == y
template <class T> T twice(T x) {
  T y = x;
  std::string text;
  text += "more";
  y += x;
  return y;
}

// CHECK: classes.cpp:[[#@LINE+3]]: run
// CHECK: invariant: counter.in == counter.out
// CHECK: at return: seen == n + 1
int run(int n, int &seen) {
  ns::Counter counter;
  while (counter.in < n)
    counter.tick();
  int result = twice(n) + twice<long>(n);
  seen = n;
  seen++;
  return result;
}
