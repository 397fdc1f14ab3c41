// The checks of UBSan and of plain C go, in the forms that clang gives to ordinary code.
//
// DEFINE: %{cc} = clang -O2 -fsanitize=array-bounds,signed-integer-overflow -fsanitize-trap=all \
// DEFINE:   -fpass-plugin=%plugin -S -emit-llvm %s -o -
// RUN: %{cc} | FileCheck %s --implicit-check-not='call void @llvm.{{.*}}trap'
// RUN: env HERBRAND_OPTIONS=no-orderings %{cc} | FileCheck %s --check-prefix=KEPT
// RUN: env HERBRAND_OPTIONS=paper %{cc} | FileCheck %s --check-prefix=KEPT
// RUN: env HERBRAND_OPTIONS=ordering-steps=0 %{cc} | FileCheck %s --check-prefix=KEPT
// KEPT-COUNT-9: call void @llvm.{{.*}}trap

#include <stddef.h>

#define REQUIRE(condition) ((condition) ? (void)0 : __builtin_trap())
#define APART static __attribute__((noinline))

static int stack[16], top;
void push(int item) {
  if (top != 16) stack[top++] = item;
}
int pop(void) { return top == 0 ? 0 : stack[--top]; }

static struct { size_t at, end; char room[64]; } input;
void refill(size_t count, char first) {
  input.room[0] = first;
  input.end = count < 64 ? count : 64;
  input.at = 0;
}
int next(void) { return input.at == input.end ? -1 : input.room[input.at++]; }

APART size_t find(const char *text, size_t length) {
  for (size_t i = 0; i < length; i++)
    if (text[i] == '=') return i;
  return -1;
}
int found(const char *text, size_t length) {
  size_t at = find(text, length);
  if (at == (size_t)-1) return 0;
  REQUIRE(at < length);
  return text[at];
}

// CHECK-LABEL: define {{.*}}@slot(
// CHECK: add {{.*}}nsw i32
int slot(const int *keys, int key) {
  int low = 0, high = 256;
  while (low < high) {
    int middle = (low + high) >> 1;
    if (keys[middle] < key) low = middle + 1; else high = middle;
  }
  return low;
}

void sift_up(int *heap, size_t count, size_t at) {
  while (at > 0 && at < count) {
    size_t parent = (at - 1) / 2;
    heap[at] = heap[parent];
    for (at = parent; at > 0 && heap[at] == 0; at /= 2) REQUIRE(at < count);
  }
}

struct bits { unsigned long word; int count; };
APART void put(struct bits *out, unsigned long value, int count) {
  out->word |= value << out->count;
  for (out->count += count; out->count >= 8; out->count -= 8) out->word >>= 8;
}
unsigned long pack(const unsigned char *codes, size_t count) {
  struct bits out = {0, 0};
  for (size_t i = 0; i < count; i++) put(&out, codes[i], codes[i] & 15);
  return out.word;
}

APART const char *skip(const char *at, const char *end) {
  while (at < end && *at != ',') at++;
  return at;
}
const char *field(const char *text, const char *end) {
  if (text > end) return 0;
  const char *comma = skip(text, end);
  REQUIRE(text <= comma);
  REQUIRE(comma <= end);
  return comma;
}

void escape(const char *text, size_t length, char out[static 200]) {
  size_t written = 0;
  for (size_t i = 0; i < length && length <= 100; i++) {
    if (text[i] == '"') out[written++] = '\\';
    REQUIRE(written < 200);
    out[written++] = text[i];
  }
}
