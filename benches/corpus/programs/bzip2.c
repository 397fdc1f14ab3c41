/* Round-trips text through bzip2, with the fast and the small decompressor. */
#include "bzlib.h"
#include "workload.h"

enum { SIZE = 100000 };
static char text[SIZE], packed[2 * SIZE], unpacked[SIZE];

int main(void) {
  fill_with_text(text, SIZE);
  unsigned packed_size = sizeof packed;
  require(!BZ2_bzBuffToBuffCompress(packed, &packed_size, text, SIZE, 1, 0, 0), "compress");
  for (int small = 0; small < 2; small++) {
    unsigned size = SIZE;
    require(!BZ2_bzBuffToBuffDecompress(unpacked, &size, packed, packed_size, small, 0), "expand");
    require(size == SIZE && !memcmp(text, unpacked, SIZE), "round trip");
  }
  printf("%u bytes, %08x\n", packed_size, checksum(packed, packed_size));
  return 0;
}
