// p == buf + off: p is rebuilt from the unchanged buf whenever off moves.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  unsigned long off = x & 7;
  unsigned char *p = buf + off;
  unsigned records = 0;
  while (off < n) {
    if (*p & 1) {
      off += 2;
      p = buf + off;
    } else {
      off += 5;
      p = buf + off;
      *p = 0;
    }
    records++;
  }
  if (p != buf + off) dead();
  return records + *p;
}
