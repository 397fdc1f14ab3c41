// Tempting: a constant pointer names the same cell in a caller as in its callee. False: `&table[2]` has an offset of its own, which the caller's search adds a second time.
// GUARDS: anchor-offset-once
// RUN: env HERBRAND_OPTIONS=profit clang -O2 -fpass-plugin=%plugin %s -o %t && %t
// RUN: env HERBRAND_OPTIONS=no-profit clang -O2 -fpass-plugin=%plugin %s -o %t && %t

int table[8] = {10, 11, 12, 13, 14, 15, 16, 17};
int *window;
long moves;
long *counter = &moves;

__attribute__((noinline)) void note_move(void) { ++*counter; }

__attribute__((noinline)) static int first_in_window(void) {
  window = &table[2];
  note_move();
  return window[0];
}

int main(void) {
  window = &table[2];
  note_move();
  window[2] = 99;
  return first_in_window() != 12;
}
