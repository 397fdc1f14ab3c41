/* Encodes a picture as PNG and as JPEG, and decodes both. */
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STBI_ONLY_JPEG
#define STBI_ONLY_PNG
#include "workload.h"
#include <stb/stb_image.h>
#include <stb/stb_image_write.h>

enum { SIDE = 160, SIZE = SIDE * SIDE * 3 };
static unsigned char picture[SIZE], file[2 * SIZE];

static void append(void *file_size, void *data, int size) {
  memcpy(file + *(int *)file_size, data, size);
  *(int *)file_size += size;
}

int main(void) {
  uint32_t state = 1;
  for (int i = 0; i < SIZE; i++)
    picture[i] = i / 3 % SIDE * (i % 3) + i / 3 / SIDE + random_below(&state, 4);
  for (int quality = 0; quality <= 95; quality += 19) {
    int size = 0, width, height, channels;
    require(quality ? stbi_write_jpg_to_func(append, &size, SIDE, SIDE, 3, picture, quality)
                    : stbi_write_png_to_func(append, &size, SIDE, SIDE, 3, picture, 0),
            "encode");
    unsigned char *decoded = stbi_load_from_memory(file, size, &width, &height, &channels, 3);
    require(decoded != NULL, "decode");
    printf("%d bytes, %08x\n", size, checksum(decoded, SIZE));
    stbi_image_free(decoded);
  }
  return 0;
}
