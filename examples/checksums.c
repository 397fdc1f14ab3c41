// Two checksums start alike and take the same steps, on either side of a recursive call. So they
// are equal whenever `walk` returns to `intact`, though they differ while it runs.

#include <stdio.h>

static unsigned sent, received;

static void walk(unsigned depth) {
  if (depth == 0)
    return;
  sent = sent * 31 + 7;
  walk(depth - 1);
  received = received * 31 + 7;
}

__attribute__((noinline)) int intact(unsigned seed, unsigned depth) {
  sent = received = seed;
  walk(depth);
  return sent == received;
}

int main(int argc, char **argv) {
  puts(intact(argc, 1000) ? "intact" : "corrupt");
  return 0;
}
