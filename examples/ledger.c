// Double-entry bookkeeping, for `herbrand check`: both sides take each amount, in another order.

#include <assert.h>

void audit(unsigned *total);

static unsigned debit, credit;

static void book(unsigned entries) {
  if (entries == 0)
    return;
  debit = debit * 31 + 7;
  book(entries - 1);
  credit = credit * 31 + 7;
}

unsigned close_year(unsigned opening, unsigned entries) {
  assert(entries < 1000);
  debit = credit = opening;
  assert(debit == opening);
  book(entries);
  assert(debit == credit);
  unsigned total = debit;
  audit(&total);
  assert(total == credit);
  return total;
}
