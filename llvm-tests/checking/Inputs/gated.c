#include <assert.h>

void audit(unsigned *);

void pay(unsigned debit, unsigned limit) {
  unsigned credit = debit;
  // Before both.
  assert(debit == credit);
  assert(debit < limit);
}

void refund(unsigned amount) {
  unsigned copy = amount;
  assert(copy == amount); // The first twin.
  audit(&copy);
  assert(copy == amount); // The second twin.
}
