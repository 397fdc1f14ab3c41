// s->at < s->end <= s->length: every store keeps end <= length, and the loop tests at < end.
//
// RUN: clang -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=PLAIN
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@dead
// PLAIN: call void @dead(
// CHECK: define

void dead(void);

struct stream { const char *text; unsigned long length, at, end; };

static __attribute__((noinline)) void skip_word(struct stream *s) {
  while (s->at < s->end) {
    if (s->at >= s->length) dead();
    if (s->text[s->at++] == ' ') break;
  }
}

unsigned words(const char *text, unsigned long length, unsigned long limit) {
  struct stream s = {text, length, 0, limit < length ? limit : length};
  unsigned count = 0;
  for (; s.at < s.end; count++) skip_word(&s);
  return count;
}
