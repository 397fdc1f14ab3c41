; An equal value on another path is no leader.
; GUARDS: leader-dominates
; RUN: %opt -passes='herbrand-eq<no-profit;no-twins>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

; CHECK: ret i32 %first
; CHECK: ret i32 %second
define i32 @siblings(i1 %which, i32 %x) {
  br i1 %which, label %left, label %right
left:
  %first = mul i32 %x, %x
  ret i32 %first
right:
  %second = mul i32 %x, %x
  ret i32 %second
}
