/* Runs tables, strings, closures, coroutines, errors and the compiler of Lua. */
#include "lauxlib.h"
#include "lualib.h"
#include "workload.h"

static const char script[] =
    "local function tree(d) return d == 0 and {} or {tree(d - 1), tree(d - 1)} end\n"
    "local function size(t) return t[1] and 1 + size(t[1]) + size(t[2]) or 1 end\n"
    "print('tree', size(tree(13)))\n"
    "local words, counts = {}, {}\n"
    "for i = 1, 5000 do words[i] = ('w%x'):format(i * i % 1999) end\n"
    "table.sort(words, function(a, b) return a > b end)\n"
    "local text = table.concat(words, ' ')\n"
    "for w in text:gmatch('%w+') do counts[w] = (counts[w] or 0) + 1 end\n"
    "print('words', words[1], counts.w1, select(2, text:gsub('%d%a', string.upper)))\n"
    "local Point = {}\n"
    "function Point.__add(a, b) return setmetatable({x = a.x + b.x, y = a.y + b.y}, Point) end\n"
    "local points = coroutine.wrap(function()\n"
    "  for i = 1, 6000 do coroutine.yield({x = i, y = math.sqrt(i)}) end end)\n"
    "local sum = setmetatable({x = 0, y = 0}, Point)\n"
    "for p in points do sum = sum + p end\n"
    "print('points', sum.x, sum.y)\n"
    "local total, errors = 0, 0\n"
    "for i = 1, 500 do\n"
    "  local f = load(('local s = 0 for k = 1, 20 do s = s + k // %d end return s'):format(i % 9))\n"
    "  local ok, s = pcall(f)\n"
    "  if ok then total = total + s else errors = errors + 1 end\n"
    "end\n"
    "print('chunks', total, errors)\n";

int main(void) {
  lua_State *lua = luaL_newstate();
  luaL_openlibs(lua);
  int failed = luaL_dostring(lua, script);
  require(!failed, failed ? lua_tostring(lua, -1) : "");
  lua_close(lua);
  return 0;
}
