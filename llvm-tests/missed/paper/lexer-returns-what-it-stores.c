// next_token() == token: every path returns the value it has just stored in the global.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

static unsigned token, pos;

static __attribute__((noinline)) unsigned next_token(const unsigned char *src, unsigned n) {
  if (pos >= n)
    return token = 0;
  unsigned c = src[pos++];
  if (c < 128)
    return token = c;
  while (pos < n && src[pos] >= 128)
    pos++;
  return token = 256;
}

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  pos = x & 7;
  unsigned t = next_token(buf, n);
  if (t != token) dead();
  return t;
}
