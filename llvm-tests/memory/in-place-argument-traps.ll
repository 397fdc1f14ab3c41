; Only `byval` makes a copy. The memory of the other two kinds is the caller's.
; GUARDS: confined-in-place-argument byval-is-local
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "i686-pc-windows-msvc"

; CHECK-LABEL: define {{.*}}@copied(
; CHECK: ret i32 1{{$}}
define i32 @copied(ptr %p, ptr byval(i32) %a) {
  store i32 1, ptr %a
  store i32 2, ptr %p
  %v = load i32, ptr %a
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@in_alloca(
; CHECK: ret i32 %v{{$}}
define i32 @in_alloca(ptr %p, ptr inalloca(i32) %a) {
  store i32 1, ptr %a
  store i32 2, ptr %p
  %v = load i32, ptr %a
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@preallocated(
; CHECK: ret i32 %v{{$}}
define i32 @preallocated(ptr %p, ptr preallocated(i32) %a) {
  store i32 1, ptr %a
  store i32 2, ptr %p
  %v = load i32, ptr %a
  ret i32 %v
}

define void @writes_its_argument(ptr inalloca(i32) %a) {
  store i32 2, ptr %a
  ret void
}

; CHECK-LABEL: define {{.*}}@written_by_the_callee(
; CHECK: ret i32 %v{{$}}
define i32 @written_by_the_callee() {
  %a = alloca inalloca i32
  store i32 1, ptr %a
  call void @writes_its_argument(ptr inalloca(i32) %a)
  %v = load i32, ptr %a
  ret i32 %v
}

define void @writes_without_capturing(ptr inalloca(i32) nocapture %a) {
  store i32 2, ptr %a
  ret void
}

; CHECK-LABEL: define {{.*}}@lent_to_the_callee(
; CHECK: ret i32 %v{{$}}
define i32 @lent_to_the_callee() {
  %a = alloca inalloca i32
  store i32 1, ptr %a
  call void @writes_without_capturing(ptr inalloca(i32) %a)
  %v = load i32, ptr %a
  ret i32 %v
}
