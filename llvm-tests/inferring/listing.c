// The equalities at loops, calls and returns, in the words of the source.
// RUN: %herbrand infer %s | grep -v '| // [A-Z]' | FileCheck %s --match-full-lines
#include <stddef.h>

void pause(void);
static unsigned mix(unsigned a, unsigned b) { return a * 31 ^ b; }
static int larger(int a, int b) { return a > b ? a : b; }

// CHECK:      {{.*}}listing.c:[[#@LINE+10]]: hash
// CHECK-NEXT: [[#]] | unsigned hash(unsigned seed, int n) {
// CHECK-NEXT: [[#]] |   unsigned slow = seed, fast = mix(seed, seed);
// CHECK-NEXT:       |   // invariant: fast == mix(slow, slow)
// CHECK-NEXT: [[#]] |   while (n--) {
// CHECK-NEXT: [[#]] |     slow = mix(slow, slow);
// CHECK-NEXT:       |     // after mix: slow == fast
// CHECK:            |   // at return: fast == mix(slow, slow)
// CHECK-NEXT: [[#]] |   return fast - slow;
// CHECK-NEXT: [[#]] | }
unsigned hash(unsigned seed, int n) {
  unsigned slow = seed, fast = mix(seed, seed);
  while (n--) {
    slow = mix(slow, slow);
    fast = mix(fast, fast);
  }
  return fast - slow;
}

// CHECK:      | // invariant: end == begin + 8 * count
char *skip(char *begin, size_t n) {
  char *end = begin;
  for (size_t count = 0; count < n; count++)
    end += 8;
  return end;
}

// CHECK:      | // invariant: p == all + i
// CHECK-NEXT: | // invariant: i == n - left
long sum(const long *all, int n) {
  const long *p = all;
  long total = 0;
  for (int left = n, i = 0; i < n; i++, left--)
    total += *p++;
  return total;
}

// What the statement above says is left out, until it is no longer just above.
// CHECK:      [[#]] |   int most = larger(a, b);
// CHECK-NEXT: [[#]] |   pause();
// CHECK-NEXT:       |   // after pause: most == larger(a, b)
// CHECK-NEXT: [[#]] |   b = a;
// CHECK-NEXT: [[#]] |   return most + b;
int obvious(int a, int b) {
  int most = larger(a, b);
  pause();
  b = a;
  return most + b;
}

struct queue { int head, tail, slots[4]; char *start, *cursor; };
static void push(struct queue *q) { q->head++; q->tail++; }

// CHECK-LABEL: {{.*}}: fields
// CHECK:      | // at return: last == &q->tail
// CHECK-NEXT: | // at return: slot == q->slots + k
// CHECK-NEXT: | // at return: used == q->cursor - q->start
// CHECK-NEXT: | // at return: q->tail == q->head
long fields(struct queue *q, int k) {
  int *last = &q->tail, *slot = &q->slots[k];
  q->head = q->tail;
  while (k > q->head)
    push(q);
  long used = q->cursor - q->start;
  push(q);
  return used + (last == slot);
}

// CHECK-LABEL: {{.*}}: casts
// CHECK:      | // at return: half == (unsigned)n / 2
// CHECK-NEXT: | // at return: wide == (long long)n * 3
// CHECK-NEXT: | // at return: low == (unsigned char)n
// CHECK-NEXT: | // at return: is_small == (n < 10)
long casts(int n) {
  unsigned half = (unsigned)n / 2;
  long long wide = n * 3LL;
  unsigned char low = n;
  _Bool is_small = n < 10;
  pause();
  return half + wide + low + is_small;
}

// CHECK-LABEL: {{.*}}: in_condition
// CHECK:      [[#]] |   if (larger(a, copy + 1) > 3) {
// CHECK-NEXT:       |   // when larger returns: a == copy
void in_condition(int a) {
  int copy = a;
  if (larger(a, copy + 1) > 3) {
    copy++;
  }
}
