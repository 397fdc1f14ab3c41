/* Round-trips text through zstd's fast, double-fast and optimal compressors. */
#include "workload.h"
#include "zstd.h"

enum { SIZE = 600000 };
static char text[SIZE], packed[2 * SIZE], unpacked[SIZE];

static void round_trip(int level, size_t size) {
  size_t packed_size = ZSTD_compress(packed, sizeof packed, text, size, level);
  require(!ZSTD_isError(packed_size), "compress");
  require(ZSTD_decompress(unpacked, SIZE, packed, packed_size) == size, "decompress");
  require(!memcmp(text, unpacked, size), "round trip");
  printf("level %d: %zu bytes, %08x\n", level, packed_size, checksum(packed, packed_size));
}

int main(void) {
  fill_with_text(text, SIZE);
  round_trip(-3, SIZE);
  round_trip(1, SIZE);
  round_trip(3, SIZE);
  round_trip(16, SIZE / 16);
  return 0;
}
