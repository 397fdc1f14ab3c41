// Functions for `herbrand infer` and `herbrand summaries`.
#include <stddef.h>

static unsigned mix(unsigned a, unsigned b) { return a * 31 ^ b; }

unsigned race(unsigned seed) {
  unsigned slow = seed, fast = mix(seed, seed);
  while (slow != 0) {
    slow = mix(slow, slow);
    fast = mix(fast, fast);
  }
  return fast;
}

// Finds the first record of eight bytes that is empty.
char *skip(char *begin) {
  char *end = begin;
  for (size_t count = 0; *end; count++)
    end += 8;
  return end;
}

struct cursor { long at, limit; };
long advance(struct cursor *c, long step) {
  long before = c->at;
  if (before > c->limit)
    __builtin_trap();
  c->at += step;
  return before;
}
