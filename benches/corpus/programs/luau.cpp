// Parses typed Luau, and prints the syntax tree as source again.
#include "Luau/PrettyPrinter.h"
#include "workload.h"

static const char definition[] =
    "type Item%<T> = {@: number, next: T?, visit: (T, ...string) -> (boolean | nil)}\n"
    "local function @(first: number, rest: {string}, ...): number -- @\n"
    "  local total, other = % * (first + #rest) ^ 2, {@ = %.5, ['@'] = {1, %}}\n"
    "  for key, value in pairs(other) do\n"
    "    if key ~= \"@\" and not value then continue elseif total > % then break end\n"
    "    total += if value then other.@:@(key, ...) else -%\n  end\n"
    "  repeat total //= 2 until total < %\n"
    "  return function(x) return `@ {x} {total}` .. (x :: any) end\nend\n";

int main() {
  std::string text = expand("", definition, 40, "");
  for (int round = 0; round < 9; round++) {
    Luau::PrettyPrintResult result = Luau::prettyPrint(text, {}, round % 2);
    require(result.parseError.empty(), result.parseError.c_str());
    printf("%08x\n", checksum(result.code.data(), result.code.size()));
  }
}
