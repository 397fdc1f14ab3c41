/* Parses Ruby, and walks the syntax tree. */
#include "prism.h"
#include "workload.h"

static const char definition[] =
    "class Item% < Base::Node\n  attr_reader :@, :@\n"
    "  def @(first, second = %, *rest, key: '@', &block)\n"
    "    total, other = rest.map { |x| x * % + first }.sum, {@: %.5, \"@\" => [1..%]}\n"
    "    case other\n    in {@: Float => f} if f > % then puts \"@ #{total} #{f}\"\n"
    "    else total += 1 while total < % && key !~ /@(\\d+)/\n    end\n"
    "    block&.call(<<~TEXT) unless second.nil? # @\n      @ #{key}\n    TEXT\n"
    "  rescue Error => e\n    raise e, ->(x) { x ? -% : :@ }\n  end\nend\n";

static pm_visit_result_t visit(const pm_node_t *node, void *sum) {
  *(uint32_t *)sum = *(uint32_t *)sum * 31 + PM_NODE_TYPE(node);
  return PM_VISIT_DESCEND;
}

int main(void) {
  char *text = expand("", definition, 60, "");
  for (int round = 0; round < 12; round++) {
    uint32_t sum = 0;
    pm_arena_t *arena = pm_arena_new();
    pm_parser_t *parser = pm_parser_new(arena, (const uint8_t *)text, strlen(text), NULL);
    pm_visit_node(pm_parse(parser), visit, &sum);
    require(!pm_parser_errors_size(parser), "parse");
    pm_parser_free(parser);
    pm_arena_free(arena);
    printf("%08x\n", sum);
  }
  return 0;
}
