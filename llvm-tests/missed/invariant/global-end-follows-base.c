// limit == buf + n: open_input stores that term of its arguments and skip moves only the cursor.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

static const unsigned char *cursor, *limit;

static __attribute__((noinline)) void open_input(const unsigned char *base, unsigned long len) {
  cursor = base;
  limit = base + len;
}

static __attribute__((noinline)) void skip(unsigned c) {
  while (cursor < limit && *cursor != c)
    cursor++;
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  open_input(buf, n);
  skip(x & 255);
  if (limit != buf + n) dead();
  return cursor - buf;
}
