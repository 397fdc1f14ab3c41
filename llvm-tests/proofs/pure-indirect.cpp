// A call through a pointer may be `pure` too. It can still fail an assertion, so it must stay.
// GUARDS: check-indirect-promises
// RUN: %verdicts %s
// RUN: %execute clang++ %s
#include <assert.h>

struct Calendar {
  [[gnu::pure]] virtual int days_in(int month) const {
    assert(month <= 12); // fails
    assert(month % 2 < 2);
    return 30 + month % 2;
  }
};

static void ignore(int) {}

int main() {
  Calendar calendar, *any = &calendar;
  ignore(any->days_in(13));
  return calendar.Calendar::days_in(2) != 30;
}
