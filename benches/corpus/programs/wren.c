/* Runs classes, closures, maps, strings and fibers in Wren. */
#include "workload.h"
#include "wren.h"

static const char script[] =
    "class Tree {\n"
    "  construct new(d) { _kids = d == 0 ? [] : [Tree.new(d - 1), Tree.new(d - 1)] }\n"
    "  size { _kids.reduce(1) {|sum, kid| sum + kid.size } }\n"
    "}\n"
    "System.print(Tree.new(11).size)\n"
    "var numbers = (1..1500).map {|i| i * i % 1999 }.toList\n"
    "numbers.sort()\n"
    "var counts = {}\n"
    "for (word in numbers.take(400).join(\" w\").split(\" \")) {\n"
    "  counts[word] = (counts[word] || 0) + 1\n"
    "}\n"
    "System.print(\"%(counts.count) words, %(numbers[700])\")\n"
    "var roots = Fiber.new {\n"
    "  for (i in 1..6000) Fiber.yield(i.sqrt)\n"
    "}\n"
    "var total = 0\n"
    "while (!roots.isDone) total = total + (roots.call() || 0)\n"
    "System.print([total, Fiber.new { total.missing }.try()])\n";

static void print(WrenVM *vm, const char *text) { fputs(text, stdout); }

int main(void) {
  WrenConfiguration configuration;
  wrenInitConfiguration(&configuration);
  configuration.writeFn = print;
  configuration.initialHeapSize = configuration.minHeapSize = 1 << 18;
  WrenVM *vm = wrenNewVM(&configuration);
  require(wrenInterpret(vm, "main", script) == WREN_RESULT_SUCCESS, "script");
  wrenFreeVM(vm);
  return 0;
}
