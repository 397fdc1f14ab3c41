// What each function does to its inputs, whoever calls it.
// RUN: %herbrand summaries %s | FileCheck %s --match-full-lines
// RUN: %herbrand summaries %s --json --function walk | FileCheck %s --check-prefix=JSON
// GUARDS: summary-for-all-callers summary-rereads-global
static unsigned sent, received, calls;
__attribute__((const)) unsigned mix(unsigned, unsigned);

// CHECK:      {{.*}}summaries.c:[[#@LINE+7]]: walk
// CHECK-NEXT: unchanged: calls
// CHECK-NEXT: ⟦walk⟧(A sent ≐ C) = false
// CHECK-NEXT: ⟦walk⟧(A sent ≐ B sent) = A sent ≐ B sent
// CHECK-NEXT: ⟦walk⟧(A sent ≐ B received) = A sent ≐ B received  ∧  A mix(sent, sent) ≐ B mix(received, received){{.*}}
// CHECK-NEXT: ⟦walk⟧(A received ≐ C) = false
// CHECK-NEXT: ⟦walk⟧(A received ≐ B received) = A received ≐ B received
static void walk(unsigned depth) {
  if (depth == 0)
    return;
  sent = mix(sent, sent);
  walk(depth - 1);
  received = mix(received, received);
}

// Its one caller passes 7.
// CHECK:      {{.*}}: count
// CHECK-NEXT: unchanged: sent, received
// CHECK-NEXT: \result == step * 2
// CHECK-NEXT: calls == \old(calls) + step
static unsigned count(unsigned step) {
  calls += step;
  return step * 2;
}

struct stack { int top, *slots; };
static void push(struct stack *s) { s->top++; }
static void pop(struct stack *s) { s->top--; }

// CHECK:      {{.*}}: balanced
// CHECK-NEXT: unchanged: sent, received, calls, s->top
static void balanced(struct stack *s, int depth) {
  push(s);
  if (depth)
    balanced(s, depth - 1);
  pop(s);
}

// CHECK:      {{.*}}: stuck
// CHECK-NEXT: never returns
void stuck(void) { stuck(); }

// CHECK:      {{.*}}: run
// CHECK:      sent == received
void run(struct stack *s, unsigned seed) {
  sent = received = seed;
  walk(count(7));
  balanced(s, 3);
}

// The field is that of another node afterwards.
// CHECK:      {{.*}}: redirect
// CHECK-NOT:  {{.*}}current->top == 5
// CHECK:      current == other
// CHECK-NOT:  {{.*}}current->top == 5
static struct stack *current;
void redirect(struct stack *other) {
  current->top = 5;
  current = other;
}

// CHECK:      {{.*}}: ticket
// CHECK:      \result == \old(last) + 1
int ticket(void) {
  static int last;
  return ++last;
}

// CHECK-NOT:  never returns
__attribute__((naked)) int by_assembly(void) { __asm__("ret"); }
int tail(int x) {
  if (x == 0)
    return 1;
  __attribute__((musttail)) return tail(x - 1);
}

// JSON:      "procedures": [
// JSON-NEXT:   {
// JSON-NEXT:     "file": "{{.*}}summaries.c",
// JSON-NEXT:     "line": 15,
// JSON-NEXT:     "name": "walk",
// JSON-NEXT:     "returns": true,
// JSON-NEXT:     "unchanged": [
// JSON-NEXT:       "calls"
// JSON:          "transformer": [
// JSON:          "post": "A sent ≐ C",
// JSON-NEXT:     "pre": null
// JSON-NOT:      "name"
