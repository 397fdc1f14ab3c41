// With `verify`, a true equality passes its check and a false one aborts with its place. The false
// one comes from breaking C's aliasing rules, which the pass relies on.
// RUN: env HERBRAND_OPTIONS=verify,no-profit clang -O2 -g -fpass-plugin=%plugin %s -o %t
// RUN: %t
// RUN: not --crash %t pun 2>&1 | FileCheck %s

__attribute__((noinline)) static void set_float(float **p) { **p = 1.0f; }

__attribute__((noinline)) int reload(int *p, float **q, int x) {
  *p = x;
  set_float(q);
  // CHECK: herbrand-eq: {{.*}}verify.c:[[#@LINE+1]]: in reload: {{.*}} is not equal to
  return *p;
}

int main(int count, char **arguments) {
  int number;
  float other, *target = count > 1 ? (float *)&number : &other;
  return reload(&number, &target, count) != count;
}
