// Tempting: `this` is dereferenceable, so `weight` may be loaded before the loop. False: that holds on entry only, and the loop leaves before the load once the object is gone.
// RUN: env HERBRAND_OPTIONS=profit clang++ -O2 -fpass-plugin=%plugin %s -o %t && %t
// RUN: env HERBRAND_OPTIONS=no-profit clang++ -O2 -fpass-plugin=%plugin %s -o %t && %t

int left;
long total;

[[gnu::noinline]] bool take(int *count) { return *count > 0 && (--*count, true); }

struct Job {
  long weight;
  char buffer[1 << 20];

  [[gnu::noinline]] void finish(bool cancel, int *count, int rounds) {
    if (cancel) {
      *count = 0;
      delete this;
    }
    for (int i = 0; i < rounds; i++) {
      if (!take(count))
        break;
      total += weight;
    }
  }
};

volatile bool cancel = true;
volatile int rounds = 3;

int main() {
  left = 2;
  (new Job())->finish(cancel, &left, rounds);
  return total;
}
