// at + take <= length: at starts at 0 and only advances by at most length - at.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define

void dead(void);
unsigned long room(void);
int pending(void);
void feed(const char *from, unsigned long count);

void pump(const char *text, unsigned long length) {
  unsigned long at = 0;
  while (at < length || pending()) {
    unsigned long left = length - at, most = room();
    unsigned long take = left < most ? left : most;
    if (at + take < at || at + take > length) dead();
    feed(text + at, take);
    at += take;
  }
}
