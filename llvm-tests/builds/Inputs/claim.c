#include <assert.h>

enum small { ONLY };

void claim(void) { assert(CLAIM); }
