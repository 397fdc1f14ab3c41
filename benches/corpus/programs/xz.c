/* Round-trips text through the fast and the optimal LZMA2 encoder. */
#include "lzma.h"
#include "workload.h"

enum { SIZE = 50000 };
static uint8_t text[SIZE], packed[2 * SIZE], unpacked[SIZE];

int main(void) {
  fill_with_text((char *)text, SIZE);
  for (uint32_t preset = 1; preset <= 4; preset += 3) {
    lzma_options_lzma options;
    lzma_lzma_preset(&options, preset);
    options.dict_size = 1 << 16;
    lzma_filter filters[] = {{LZMA_FILTER_LZMA2, &options}, {LZMA_VLI_UNKNOWN, NULL}};
    size_t packed_size = 0, read = 0, size = 0;
    require(!lzma_raw_buffer_encode(filters, NULL, text, SIZE, packed, &packed_size, sizeof packed),
            "compress");
    require(!lzma_raw_buffer_decode(filters, NULL, packed, &read, packed_size, unpacked, &size, SIZE),
            "decompress");
    require(size == SIZE && !memcmp(text, unpacked, SIZE), "round trip");
    printf("preset %u: %zu bytes, %08x\n", preset, packed_size, checksum(packed, packed_size));
  }
  return 0;
}
