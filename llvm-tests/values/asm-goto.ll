; The result of `asm goto` is one value, although it can stand in for no other.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s

; CHECK-LABEL: define {{.*}}@as_a_base(
; CHECK: ret i32 1
define i32 @as_a_base() {
entry:
  %p = callbr ptr asm "", "=r,!i"() to label %works [label %faults]
works:
  store i32 1, ptr %p
  %v = load i32, ptr %p
  ret i32 %v
faults:
  ret i32 0
}
