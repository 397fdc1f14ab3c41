/* Compiles patterns and finds all their matches. */
#include "oniguruma.h"
#include "workload.h"

enum { SIZE = 30000 };
static UChar text[SIZE];

static void search(const char *source) {
  const UChar *pattern = (const UChar *)source, *end = text + SIZE;
  regex_t *regex;
  require(!onig_new(&regex, pattern, pattern + strlen(source), ONIG_OPTION_NONE, ONIG_ENCODING_UTF8,
                    ONIG_SYNTAX_DEFAULT, NULL),
          source);
  OnigRegion *region = onig_region_new();
  uint32_t matches = 0, sum = 0;
  for (int at = 0; onig_search(regex, text, end, text + at, end, region, 0) >= 0; matches++)
    sum = sum * 31 + (at = region->end[0]);
  printf("%s: %u matches, %08x\n", source, matches, sum);
  onig_region_free(region, 1);
  onig_free(regex);
}

int main(void) {
  static const char *const patterns[] = {
      "[\\w.]+@\\w+\\.[a-z]{2,}", "(?i)herbrand\\s+(?:term|loop|monoid)",
      "(?<p>\\((?:[^()]|\\g<p>)*\\))", "(?<=the )\\p{Ll}+(?= )",
      "^.*?\\d{3,}.*holds\\.$", "\\b(\\w+) \\1\\b"};
  OnigEncoding encoding = ONIG_ENCODING_UTF8;
  onig_initialize(&encoding, 1);
  fill_with_text((char *)text, SIZE);
  for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++)
    search(patterns[i]);
  return 0;
}
