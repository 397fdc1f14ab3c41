#include <assert.h>

#ifdef __cplusplus
extern "C" {
#endif
void open_books(unsigned seed);
void book(unsigned depth);
int is_balanced(void);
#ifdef __cplusplus
}
#endif

static inline unsigned half(unsigned even) {
  assert(even % 2 == 0);
  return even / 2;
}
