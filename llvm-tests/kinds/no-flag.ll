; Metadata that may make poison is no `disjoint` and no `exact`.
; GUARDS: annotation-is-flag
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

; CHECK: ret i1 %is_sum
define i1 @or(i32 %x, i32 %y) {
  %bits = or i32 %x, %y, !note !{}
  %sum = add i32 %x, %y
  %is_sum = icmp eq i32 %bits, %sum
  ret i1 %is_sum
}

; CHECK: ret i1 %is_even
define i1 @shift(i32 %x) {
  %half = lshr i32 %x, 1, !note !{}
  %twice = shl i32 %half, 1
  %is_even = icmp eq i32 %twice, %x
  ret i1 %is_even
}

; CHECK-LABEL: define {{.*}}@beside_the_flag(
; CHECK: ret i1 true
define i1 @beside_the_flag(i32 %x, i32 %y) {
  %bits = or disjoint i32 %x, %y, !note !{}
  %sum = add i32 %x, %y
  %is_sum = icmp eq i32 %bits, %sum
  ret i1 %is_sum
}
