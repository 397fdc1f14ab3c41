// Remarks and verdicts name the invariant as the source would.
//
// RUN: clang -O2 -g -fpass-plugin=%plugin -Rpass=herbrand-eq -c %s -o /dev/null 2>&1 \
// RUN:   | FileCheck %s --check-prefix=REMARK
// RUN: %herbrand check %s | FileCheck %s
// RUN: %herbrand check --format json %s | FileCheck %s --check-prefix=JSON

#include <assert.h>
#include <stddef.h>

size_t compact(char *text, size_t length) {
  size_t kept = 0;
  for (size_t i = 0; i < length; i++) {
    if (text[i] == ' ') continue;
    // REMARK: explained.c:[[@LINE+3]]:{{.*}} by the invariant {{.*}}`kept <= i`
    // CHECK: explained.c:[[@LINE+2]]: assert(kept < length) holds, by the invariant{{.*}}`kept <= i`
    // JSON: "`kept <= i`"
    assert(kept < length);
    text[kept++] = text[i];
  }
  return kept;
}

static size_t at, end;
void rewind_to(size_t length) { end = length, at = 0; }
size_t advance(void) {
  if (at != end) at++;
  // REMARK: explained.c:[[@LINE+2]]:{{.*}} by the invariant {{.*}}`at <= end`
  // CHECK: explained.c:[[@LINE+1]]: assert(at <= end) holds, by the invariant{{.*}}`at <= end`
  assert(at <= end);
  return at;
}
