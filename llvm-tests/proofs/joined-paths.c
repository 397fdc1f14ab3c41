// The markers of an assertion neither hinder its proof nor vanish before undefined behaviour.
// RUN: %verdicts %s
#include <assert.h>

int open_into(void *file);
void complain(void);

int open_file(void *file, void **result) {
  int error = 7;
  *result = 0;
  if (!file)
    complain();
  else if ((error = open_into(file)))
    *result = 0;
  else
    *result = file;
  assert(*result || error);
  return error;
}

void before_a_fault(unsigned number) {
  int *nowhere = 0;
  assert(number % 2 < 2);
  *nowhere = 1;
}
