/* Runs classes, maps, JSON, regular expressions, big integers and eval in QuickJS. */
#include "quickjs.h"
#include "workload.h"

static const char script[] =
    "const out = [];\n"
    "class Item { constructor(i) { this.id = i; this.name = 'n' + (i * i % 1999).toString(36); }\n"
    "  get weight() { return this.id % 17 + this.name.length / 4; } }\n"
    "function* items(n) { for (let i = 0; i < n; i++) yield new Item(i); }\n"
    "const all = [...items(3000)].sort((a, b) => a.weight - b.weight || a.id - b.id);\n"
    "const byName = new Map();\n"
    "for (const { name, weight } of all) byName.set(name, (byName.get(name) ?? 0) + weight);\n"
    "out.push(byName.size, byName.get('n1'), all[1234].name);\n"
    "const text = JSON.stringify(all);\n"
    "out.push(JSON.parse(text).reduce((s, x) => (s * 31 + x.id) | 0, 0));\n"
    "out.push(text.replace(/\"n(\\d)(\\w*)\"/g, (_, a, b) => b + a).length);\n"
    "let big = 1n; for (let i = 1n; i < 400n; i++) big *= i;\n"
    "out.push(big % 1000000007n);\n"
    "let total = 0, errors = 0;\n"
    "for (let i = 0; i < 300; i++) {\n"
    "  try { total += eval(`(x => { let s = 0; while (x--) s += x * ${i}; return s; })`\n"
    "                      + (i % 9 ? '(20)' : '.a.b')); } catch (e) { errors++; }\n"
    "}\n"
    "out.concat(total, errors).join('\\n');\n";

/* Fixes the hash seeds, so that every run executes the same instructions. */
static int fixed_bytes(void *unused, uint8_t *buffer, size_t size) {
  memset(buffer, 0x5a, size);
  return 0;
}

int main(void) {
  JSRuntimeOptions options = {.version = JS_RUNTIME_OPTIONS_VERSION, .random_bytes = fixed_bytes};
  JSRuntime *runtime = JS_NewRuntime3(&options);
  JSContext *context = JS_NewContext(runtime);
  JSValue result = JS_Eval(context, script, sizeof script - 1, "workload", JS_EVAL_TYPE_GLOBAL);
  int failed = JS_IsException(result);
  const char *text = JS_ToCString(context, failed ? JS_GetException(context) : result);
  require(!failed, text);
  puts(text);
  JS_FreeCString(context, text);
  JS_FreeValue(context, result);
  JS_FreeContext(context);
  JS_FreeRuntime(runtime);
  return 0;
}
