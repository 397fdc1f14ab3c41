#include <assert.h>

static unsigned sent, received;

static void walk(unsigned depth) {
  if (depth == 0)
    return;
  sent = sent * 31 + 7;
  walk(depth - 1);
  received = received * 31 + 7;
}

__attribute__((noinline)) unsigned transfer(unsigned seed, unsigned depth) {
  sent = received = seed;
  walk(depth);
  assert(sent == received);
  return sent;
}
