/* What the workloads share: a failure check, a checksum and seeded input. */
#pragma once

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static inline void require(int holds, const char *what) {
  if (!holds) {
    fprintf(stderr, "workload failed: %s\n", what);
    exit(1);
  }
}

static inline uint32_t checksum(const void *data, size_t size) {
  uint32_t sum = 0;
  for (size_t i = 0; i < size; i++)
    sum = sum * 31 + ((const unsigned char *)data)[i];
  return sum;
}

static inline uint32_t random_below(uint32_t *state, uint32_t bound) {
  *state = *state * 1664525 + 1013904223;
  return (*state >> 8) % bound;
}

/* Fills `text` with lines of words and numbers, about as compressible as a log. */
static inline void fill_with_text(char *text, size_t size) {
  static const char *const words[] = {
      "the ",  "term ", "equals ", "a ",      "Herbrand ", "loop ",   "calling ", "of ",
      "free ", "x=y ",  "(word) ", "proved ", "holds.\n",  "monoid ", "level ",   "me@node.example "};
  uint32_t state = 1;
  for (size_t at = 0; at < size;) {
    for (const char *c = words[random_below(&state, 16)]; *c && at < size; c++)
      text[at++] = *c;
    for (uint32_t digits = random_below(&state, 24); digits < 4 && at < size; digits++)
      text[at++] = (char)('0' + random_below(&state, 10));
  }
}

/* Between `head` and `tail`, `count` copies of `body` with a word for each @, a number for each %. */
static inline char *expand(const char *head, const char *body, int count, const char *tail) {
  static const char *const words[] = {"term",    "equals", "herbrand", "cycle",
                                      "calling", "free",   "proved",   "monoid"};
  uint32_t state = 1;
  char *text = (char *)malloc(strlen(head) + 8 * count * strlen(body) + strlen(tail) + 1);
  char *end = text + sprintf(text, "%s", head);
  while (count--)
    for (const char *c = body; *c; c++)
      if (*c == '@')
        end += sprintf(end, "%s", words[random_below(&state, 8)]);
      else if (*c == '%')
        end += sprintf(end, "%u", 1 + random_below(&state, 9999));
      else
        *end++ = *c;
  strcpy(end, tail);
  return text;
}

static inline char *json_records(int count) {
  return expand("[",
                "{\"id\": %, \"name\": \"@ \\\"@\\\" \\u00e9\", \"load\": -%.%e-2,\n"
                " \"tags\": [true, null, \"@\", [%, %]], \"owner\": {\"@\": %, \"@%\": false}},\n",
                count, "{\"id\": 0, \"name\": \"\", \"load\": 0, \"tags\": [], \"owner\": {}}]");
}
