/* Compiles patterns and finds all their matches, by backtracking and by DFA. */
#include "pcre2.h"
#include "workload.h"

enum { SIZE = 30000, WORKSPACE = 1000 };
static char text[SIZE];

static void search(const char *pattern, int by_dfa) {
  int error, workspace[WORKSPACE];
  PCRE2_SIZE at;
  pcre2_code *code = pcre2_compile((PCRE2_SPTR)pattern, PCRE2_ZERO_TERMINATED,
                                   PCRE2_UTF | PCRE2_MULTILINE, &error, &at, NULL);
  require(code != NULL, pattern);
  pcre2_match_data *data = pcre2_match_data_create(64, NULL);
  PCRE2_SIZE *span = pcre2_get_ovector_pointer(data);
  PCRE2_SPTR subject = (PCRE2_SPTR)text;
  uint32_t matches = 0, sum = 0;
  for (at = 0;; at = span[1], matches++) {
    int found = by_dfa ? pcre2_dfa_match(code, subject, SIZE, at, PCRE2_NO_UTF_CHECK, data, NULL,
                                         workspace, WORKSPACE)
                       : pcre2_match(code, subject, SIZE, at, PCRE2_NO_UTF_CHECK, data, NULL);
    if (found == PCRE2_ERROR_NOMATCH)
      break;
    require(found >= 0, pattern);
    sum += checksum(text + span[0], span[1] - span[0]);
  }
  printf("%s: %u matches, %08x\n", pattern, matches, sum);
  pcre2_match_data_free(data);
  pcre2_code_free(code);
}

int main(void) {
  static const char *const patterns[] = {
      "[\\w.]+@\\w+\\.[a-z]{2,}", "(?i)herbrand\\s+(?:term|loop|monoid)", "\\((?:[^()]++|(?R))*\\)",
      "(?<=the )\\p{Ll}+(?= )",   "^.*?\\d{3,}.*holds\\.$"};
  fill_with_text(text, SIZE);
  for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++) {
    search(patterns[i], 0);
    search(patterns[i], 1);
  }
  search("\\b(\\w+) \\1\\b", 0);
  search("\\b(\\w)(\\w)\\w\\2\\1\\b", 0);
  return 0;
}
