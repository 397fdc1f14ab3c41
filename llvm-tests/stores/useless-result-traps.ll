; A call may deny its result the provenance that the callee's own attribute would leave it.
; REQUIRES: since-llvm20
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

@seen = global ptr null

define ptr @next(ptr captures(ret: address, provenance) %p) {
  %next = getelementptr i8, ptr %p, i64 4
  ret ptr %next
}

; CHECK: store i32 7, ptr %second
define void @writes_the_second(ptr %pair) {
  %useless = call ptr @next(ptr captures(none) %pair)
  store ptr %useless, ptr @seen
  %second = getelementptr i8, ptr %pair, i64 4
  store i32 7, ptr %second
  ret void
}
