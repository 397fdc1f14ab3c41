; Tempting: %head and %rest are one pointer. False: `allocsize` bounds the object behind %head alone,
; and a fortified write through it would abort.
; GUARDS: allocated-size
; RUN: %opt -passes='herbrand-eq<no-profit>,function(lower-constant-intrinsics)' -S %s | FileCheck %s

@cursor = global ptr null
declare void @use(ptr)

define ptr @peek(i64 %size) allocsize(0) {
  %p = load ptr, ptr @cursor, !noundef !{}
  ret ptr %p
}

; CHECK-LABEL: define i64 @room(
; CHECK: ret i64 -1
define i64 @room() {
  %head = call ptr @peek(i64 4)
  %rest = load ptr, ptr @cursor, !noundef !{}
  call void @use(ptr %head)
  %size = call i64 @llvm.objectsize.i64.p0(ptr %rest, i1 false, i1 true, i1 false)
  ret i64 %size
}
