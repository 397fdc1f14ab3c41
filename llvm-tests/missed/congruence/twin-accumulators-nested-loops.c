// total == audit after each record: both add the same bytes through two loop levels.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define {{.*}}@entry(

void dead(void);

unsigned entry(unsigned char *buf, unsigned n, unsigned x) {
  unsigned total = 0, audit = 0, fields = x & 15;
  for (unsigned rec = 0; rec < n; rec++) {
    const unsigned char *p = buf + 16 * rec;
    for (unsigned f = 0; f < fields; f++) {
      total += p[f];
      audit += p[f];
    }
    if (total != audit) dead();
  }
  return total;
}
