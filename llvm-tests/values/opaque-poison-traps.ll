; An unknown function may freeze its argument, so a well-defined result can come from poison.
; GUARDS: opaque-operator
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

declare i32 @pure(i32) memory(none)

define internal i32 @of_successor(i32 %x) {
  %y = add nsw i32 %x, 1
  %r = call noundef i32 @pure(i32 %y)
  ret i32 %r
}

; CHECK-LABEL: define {{.*}}@wraps(
; CHECK: sub i32 %a, %b{{$}}
define i32 @wraps(i32 %x) {
  %a = call noundef i32 @of_successor(i32 %x)
  %y = add i32 %x, 1
  %b = call i32 @pure(i32 %y)
  %s = sub i32 %a, %b
  ret i32 %s
}
