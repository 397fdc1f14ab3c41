// Calls three builds of unit.c.

#include <stdio.h>

unsigned first(unsigned, unsigned), second(unsigned, unsigned), third(unsigned, unsigned);

int main(int argc, char **argv) {
  printf("%u %u %u\n", first(argc, argc), second(argc, argc + 1), third(argc, argc + 2));
  return 0;
}
