// An obstacle is reported once, and as missed only if it can be removed and that would matter.
// DEFINE: %{clang} = clang -O2 -g -fpass-plugin=%plugin -fno-caret-diagnostics -c %s -o %t.o
// RUN: %{clang} -Rpass-missed=herbrand-eq 2>&1 | FileCheck %s --implicit-check-not=remark:
// RUN: %{clang} -Rpass-analysis=herbrand-eq 2>&1 | FileCheck %s --check-prefix=MINOR --implicit-check-not=remark:

// `stats` shows that the plugin is loaded even if it does nothing.
// RUN: env HERBRAND_OPTIONS=stats %{clang} 2>&1 | FileCheck %s --check-prefix=STATS --implicit-check-not=herbrand
// STATS: herbrand-eq: rewrites 0
// STATS: herbrand-eq: stopped-by.indirect-call 1
// STATS: herbrand-eq: stopped-by.unknown-call 3

int total, limit;
void log_step(void), log_once(void);

// CHECK: remark: `{{total|limit}}` is loaded again {{.*}} `log_step(...)` (line {{[0-9]+}}); such calls block 2 loads; use LTO
int first(void) {
  total = 1;
  log_step();
  return total;
}

int second(void) {
  limit = 1;
  log_step();
  return limit;
}

// One load is nothing beside the loop.
unsigned seldom(unsigned hash, unsigned rounds) {
  total = 1;
  log_once();
  // MINOR: obstacles.c:[[#@LINE+1]]:{{.*}} remark: `total` is loaded again {{.*}} `log_once(...)`
  hash += total;
  while (rounds--)
    hash = hash * hash + 1;
  return hash;
}

// Neither LTO nor an attribute would help.
int indirect(void (*callback)(void)) {
  total = 1;
  callback();
  // MINOR: obstacles.c:[[#@LINE+1]]:{{.*}} remark: `total` is loaded again {{.*}} `callback(...)` (line [[#@LINE-1]]) [
  return total;
}
