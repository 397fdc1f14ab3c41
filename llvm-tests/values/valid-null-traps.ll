; Functions in which null is an address like any other.
; GUARDS: callable-null inbounds-with-valid-null
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

@g = global i32 0

define internal void @nothing() { ret void }

; CHECK-LABEL: define {{.*}}@calls_address_zero(
; CHECK: ret i32 %v{{$}}
define i32 @calls_address_zero(i1 %c) null_pointer_is_valid {
  store i32 1, ptr @g
  %f = select i1 %c, ptr @nothing, ptr null
  call void %f()
  %v = load i32, ptr @g
  ret i32 %v
}

define internal ptr @field(ptr %p) {
  %r = getelementptr inbounds i8, ptr %p, i64 8
  ret ptr %r
}

; For null, only the callee yields poison.
; CHECK-LABEL: define {{.*}}@offset_from_null(
; CHECK: ret ptr %b{{$}}
define ptr @offset_from_null(ptr %p) null_pointer_is_valid {
  %a = call ptr @field(ptr %p)
  %b = getelementptr inbounds i8, ptr %p, i64 8
  ret ptr %b
}
