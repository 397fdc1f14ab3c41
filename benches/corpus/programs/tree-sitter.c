/* Parses JSON, parses it again after an edit that breaks it, and queries both trees. */
#include "tree_sitter/api.h"
#include "workload.h"

const TSLanguage *tree_sitter_json(void);

static void search(const TSTree *tree) {
  static const char source[] = "(pair key: (string) @key value: [(number) (array (true))])";
  uint32_t at, sum = 0;
  TSQueryError error;
  TSQuery *query = ts_query_new(tree_sitter_json(), source, sizeof source - 1, &at, &error);
  require(query != NULL, "query");
  TSQueryCursor *cursor = ts_query_cursor_new();
  ts_query_cursor_exec(cursor, query, ts_tree_root_node(tree));
  for (TSQueryMatch match; ts_query_cursor_next_match(cursor, &match);)
    sum = sum * 31 + ts_node_start_byte(match.captures[0].node);
  printf("%u nodes, %08x\n", ts_node_descendant_count(ts_tree_root_node(tree)), sum);
}

int main(void) {
  char *text = json_records(120);
  TSParser *parser = ts_parser_new();
  require(ts_parser_set_language(parser, tree_sitter_json()), "language");
  TSTree *tree = ts_parser_parse_string(parser, NULL, text, strlen(text));
  search(tree);
  text[1] = ']';
  ts_tree_edit(tree, &(TSInputEdit){1, 2, 2, {0, 1}, {0, 2}, {0, 2}});
  search(ts_parser_parse_string(parser, tree, text, strlen(text)));
  return 0;
}
