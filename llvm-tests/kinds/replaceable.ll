; A body that the loader may replace says nothing about a call, and tagged memory is a sanitizer's.
; GUARDS: patchable-function
; RUN: %opt -passes=herbrand-eq -S %s | FileCheck %s

@level = global i32 0

define void @replaceable() "loader-replaceable" {
  store i32 3, ptr @level
  ret void
}

define void @patchable() hybrid_patchable {
  store i32 3, ptr @level
  ret void
}

define void @tagged() sanitize_memtag {
  store i32 3, ptr @level
  ret void
}

; CHECK-LABEL: define void @test(
; CHECK-COUNT-3: load i32
define void @test(ptr noalias %out) {
  call void @replaceable()
  %a = load i32, ptr @level
  store volatile i32 %a, ptr %out
  call void @patchable()
  %b = load i32, ptr @level
  store volatile i32 %b, ptr %out
  call void @tagged()
  %c = load i32, ptr @level
  store volatile i32 %c, ptr %out
  ret void
}
