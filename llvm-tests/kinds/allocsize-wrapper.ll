; Tempting: both calls of @lend return one pointer, by way of one `allocsize` call. False: each run
; of that call bounds its result by another size.
; GUARDS: incomparable-annotation-varies
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s

@pool = global ptr null
@asked = global i64 0
declare void @use(ptr, ptr)

define ptr @scratch(i64 %size) allocsize(0) {
  store i64 %size, ptr @asked
  %p = load ptr, ptr @pool
  ret ptr %p
}

define internal ptr @lend(i64 %size) {
  %p = call ptr @scratch(i64 %size)
  ret ptr %p
}

; CHECK: call void @use(ptr %small, ptr %big)
define void @two_sizes() {
  %small = call ptr @lend(i64 4)
  %big = call ptr @lend(i64 64)
  call void @use(ptr %small, ptr %big)
  ret void
}
