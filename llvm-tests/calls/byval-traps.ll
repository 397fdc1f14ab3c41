; A call reads the memory behind a byval argument, whatever the callee does with its copy.
; GUARDS: repeat-byval
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

define internal i32 @first(ptr byval(i32) %p) memory(argmem: read) nounwind willreturn nosync {
  %v = load i32, ptr %p
  ret i32 %v
}
declare i32 @elsewhere(ptr noundef byval(i32)) memory(none) nounwind willreturn nosync

; CHECK-LABEL: define {{.*}}@defined(
; CHECK: sub i32 %a, %b{{$}}
define i32 @defined(ptr %p) {
  %a = call i32 @first(ptr byval(i32) %p)
  store i32 7, ptr %p
  %b = call i32 @first(ptr byval(i32) %p)
  %s = sub i32 %a, %b
  ret i32 %s
}

; CHECK-LABEL: define {{.*}}@declared(
; CHECK: sub i32 %a, %b{{$}}
define i32 @declared(ptr %p) {
  %a = call i32 @elsewhere(ptr noundef byval(i32) %p)
  store i32 7, ptr %p
  %b = call i32 @elsewhere(ptr noundef byval(i32) %p)
  %s = sub i32 %a, %b
  ret i32 %s
}
