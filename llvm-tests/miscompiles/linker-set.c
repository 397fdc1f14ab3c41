// Tempting: `reset_all` writes another global than `opens`. False: the linker makes `__start_counters` the start of the section that holds `opens`.
// RUN: env HERBRAND_OPTIONS=profit clang -O2 -fpass-plugin=%plugin %s -o %t && %t
// RUN: env HERBRAND_OPTIONS=no-profit clang -O2 -fpass-plugin=%plugin %s -o %t && %t

struct counter { long hits; };
static struct counter opens __attribute__((section("counters"), used));
static struct counter closes __attribute__((section("counters"), used));
extern struct counter __start_counters[], __stop_counters[];

__attribute__((noinline)) void reset_all(void) {
  for (struct counter *c = __start_counters; c < __stop_counters; c++)
    c->hits = 0;
}

int main(void) {
  opens.hits = 5;
  reset_all();
  return opens.hits;
}
