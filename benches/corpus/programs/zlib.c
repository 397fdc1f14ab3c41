/* Round-trips text through zlib's stored, fast and lazy compressors. */
#include "workload.h"
#include "zlib.h"

enum { SIZE = 300000 };
static unsigned char text[SIZE], packed[2 * SIZE], unpacked[SIZE];

int main(void) {
  fill_with_text((char *)text, SIZE);
  for (int level = 0; level <= 6; level += 2) {
    uLongf packed_size = sizeof packed, size = SIZE;
    require(compress2(packed, &packed_size, text, SIZE, level) == Z_OK, "compress");
    require(uncompress(unpacked, &size, packed, packed_size) == Z_OK, "uncompress");
    require(size == SIZE && !memcmp(text, unpacked, SIZE), "round trip");
    printf("level %d: %lu bytes, %08lx\n", level, packed_size, crc32(0, packed, packed_size));
  }
  return 0;
}
