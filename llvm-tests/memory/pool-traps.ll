; A `noalias` result of this module may be memory that the module also knows by name.
; GUARDS: defined-allocator-origin
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

@pool = global i32 0
@head = global ptr @pool

define noalias ptr @take() {
  %block = load ptr, ptr @head
  ret ptr %block
}

define void @work() {
  %block = call ptr @take()
  store i32 1, ptr %block
  ret void
}

; CHECK-LABEL: define {{.*}}@counts(
; CHECK: ret i32 %after{{$}}
define i32 @counts() {
  store i32 0, ptr @pool
  call void @work()
  %after = load i32, ptr @pool
  ret i32 %after
}
