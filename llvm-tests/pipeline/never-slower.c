// A value that is kept in a register across the calls of a loop makes others spill. So the pass
// leaves each of these loops as it is, even where it can prove that a load is redundant.
// RUN: clang -O2 -S -emit-llvm %s -o %t.plain.ll
// RUN: clang -O2 -fpass-plugin=%plugin -S -emit-llvm %s -o %t.ll
// RUN: diff %t.plain.ll %t.ll
// RUN: %opt -passes='herbrand-eq<stats>' -disable-output %t.plain.ll 2>&1 | FileCheck %s --check-prefix=NONE
// NONE: rewrites 0
// RUN: %opt -passes='herbrand-eq<no-profit;stats>' -disable-output %t.plain.ll 2>&1 | FileCheck %s
// CHECK: rewrite.loads

#define OUT_OF_LINE __attribute__((noinline))

static unsigned long calls;
static unsigned twice(unsigned x) { return calls++, 2 * x; }
static unsigned square(unsigned x) { return calls++, x * x; }
OUT_OF_LINE static unsigned mix(unsigned x) { return calls++, x * 31 + 7; }
unsigned long count_calls(void) { return calls; }

unsigned rows, columns, scale;

unsigned global_bounds_of_nested_loops(unsigned seed) {
  for (unsigned row = 0; row < rows; row++)
    for (unsigned column = 0; column < columns; column++)
      seed += (seed & 4 ? twice : square)(seed + row);
  return seed;
}

unsigned operand_in_a_global(unsigned seed, unsigned count) {
  while (count--)
    seed = mix(seed) * scale;
  return seed;
}

struct cursor { unsigned at, end; };

unsigned bound_in_a_field(struct cursor *cursor, unsigned seed) {
  for (; cursor->at < cursor->end; cursor->at++)
    seed = mix(seed);
  return seed;
}

unsigned reloaded_after_the_loop(unsigned seed) {
  scale = seed;
  for (unsigned round = seed & 255; round; round--)
    seed = mix(seed);
  return seed + scale;
}

// With `noalias`, LICM would hoist the load over the call.
void report(unsigned);

OUT_OF_LINE static unsigned call_in_some_rounds(const struct cursor *cursor, unsigned seed) {
  for (unsigned at = 0; at < cursor->end; at++)
    if ((seed = seed * 5 + 1) & 8)
      report(at), report(seed);
  return seed + cursor->at + cursor[seed & 1].end;
}

unsigned passes_a_local(unsigned end, unsigned seed) {
  struct cursor cursors[2] = {{0, end}, {1, seed}};
  return call_in_some_rounds(cursors, seed);
}
