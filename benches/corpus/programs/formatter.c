/* A text formatter in the style of the 1970s: state in statics, and small
 * helpers that stay calls. It fills, justifies and paginates. */
#include "workload.h"

#define HELPER static __attribute__((noinline))

enum { SIZE = 500000, LONGEST = 200 };
static char input[SIZE], word[LONGEST], line[LONGEST];
static int position, lookahead, word_length, line_length, line_words;
static int width, indent, page_length, spread_leftwards;
static int column, row, page, words, paragraphs;
static unsigned output;

HELPER void advance(void) { lookahead = position < SIZE ? input[position++] : EOF; }

HELPER int at_blank(void) { return lookahead == ' ' || lookahead == '\n'; }

HELPER void put(int c) {
  output = output * 31 + c;
  column = c == '\n' ? 0 : column + 1;
}

HELPER void pad_to(int target) {
  while (column < target)
    put(' ');
}

HELPER void put_number(int n) {
  if (n > 9)
    put_number(n / 10);
  put('0' + n % 10);
}

HELPER void end_line(void) {
  put('\n');
  if (++row < page_length)
    return;
  pad_to(width / 2);
  put_number(++page);
  put('\n');
  row = 0;
}

HELPER void flush(int justify) {
  int spare = justify ? width - indent - line_length : 0, gaps = line_words - 1;
  pad_to(indent);
  for (int i = 0; i < line_length; i++) {
    put(line[i]);
    if (line[i] == ' ') {
      int extra = (spare + (spread_leftwards ? gaps - 1 : 0)) / gaps;
      pad_to(column + extra);
      spare -= extra;
      gaps--;
    }
  }
  end_line();
  spread_leftwards = !spread_leftwards;
  line_length = line_words = indent = 0;
}

HELPER int read_word(void) {
  while (at_blank())
    advance();
  for (word_length = 0; lookahead != EOF && !at_blank() && word_length < width / 2; advance())
    word[word_length++] = (char)lookahead;
  return word_length;
}

HELPER void place_word(void) {
  if (indent + line_length + 1 + word_length > width)
    flush(1);
  if (line_words++)
    line[line_length++] = ' ';
  for (int i = 0; i < word_length; i++)
    line[line_length++] = word[i];
  words++;
}

HELPER void format(int columns, int rows) {
  width = columns;
  page_length = rows;
  position = row = page = words = paragraphs = 0;
  for (advance(); read_word();) {
    place_word();
    if (lookahead == '\n' && words % 5 == 0) {
      flush(0);
      indent = 4;
      paragraphs++;
    }
  }
  flush(0);
  printf("width %d: %d words, %d paragraphs, %d pages, %08x\n", width, words, paragraphs, page,
         output);
}

int main(void) {
  fill_with_text(input, SIZE);
  format(72, 60);
  format(40, 24);
  return 0;
}
