; The program's own `malloc` may be an alias.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

@blocks = internal global i32 0
@malloc = alias ptr (i64), ptr @counting_malloc
declare ptr @strdup(ptr) memory(argmem: readwrite, inaccessiblemem: readwrite)

define ptr @counting_malloc(i64 %size) {
  store i32 1, ptr @blocks
  ret ptr null
}

; CHECK-LABEL: define {{.*}}@counts_blocks(
; CHECK: ret i32 %v
define i32 @counts_blocks(ptr %text) {
  store i32 0, ptr @blocks
  call ptr @strdup(ptr %text)
  %v = load i32, ptr @blocks
  ret i32 %v
}
