// clang leaves the rest of a union `undef`, where the object file has zeros.
// GUARDS: check-undef-initialiser
// RUN: %verdicts %s
// RUN: %execute clang++ %s
#include <assert.h>

union Packet {
  char tag;
  unsigned char bytes[8];
};

static Packet blank = {'h'};

int main(int count, char **) {
  Packet packet = blank;
  if (count > 1)
    packet.bytes[3] = 4;
  assert(packet.bytes[3] == 4); // fails
  assert(packet.tag == 'h');
}
