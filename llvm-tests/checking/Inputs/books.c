#include "books.h"

static unsigned debit, credit;

void open_books(unsigned seed) { debit = credit = half(2 * seed); }

void book(unsigned depth) {
  if (depth == 0)
    return;
  debit = debit * 31 + 7;
  book(depth - 1);
  credit = credit * 31 + STEP;
}

int is_balanced(void) { return debit == credit; }
