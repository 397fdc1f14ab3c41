/* Compiles a filter, and runs it on JSON records. */
#include "jq.h"
#include "workload.h"

static const char filter[] =
    "def error: error(.);" /* `try` calls it. */
    "def leaves: if type == \"array\" or type == \"object\" then .[] | leaves else . end;"
    "def fib: if . < 2 then . else (. - 1 | fib) + (. - 2 | fib) end;"
    "([.[] | {id, label: \"\\(.name)/\\(.tags | length)\", keys: (.owner | keys)}] | sort),"
    "(reduce (leaves | type) as $kind ({}; . + {($kind): (.[$kind] + 1)})),"
    "[.[] | try (.load / .tags[1]) catch length], (14 | fib)";

int main(void) {
  jq_state *jq = jq_init();
  require(jq_compile(jq, filter), "compile");
  jq_start(jq, jv_parse(json_records(250)), 0);
  jv result;
  while (jv_is_valid(result = jq_next(jq))) {
    const char *text = jv_string_value(jv_dump_string(result, JV_PRINT_SORTED));
    printf("%08x\n", checksum(text, strlen(text)));
  }
  require(!jv_invalid_has_msg(result), "run");
  return 0;
}
