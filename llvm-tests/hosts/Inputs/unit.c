// Defines the function NAME, which calls `mismatch` if two checksums differ. They never do, and
// nothing defines `mismatch`, so a program links only if the pass has proved it.

void mismatch(void);

static unsigned sent, received;

static void walk(unsigned depth) {
  if (depth == 0)
    return;
  sent = sent * 31 + 7;
  walk(depth - 1);
  received = received * 31 + 7;
}

__attribute__((noinline)) unsigned NAME(unsigned seed, unsigned depth) {
  sent = received = seed;
  walk(depth);
  if (sent != received)
    mismatch();
  return sent;
}
