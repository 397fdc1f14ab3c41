; `x < y` is `y > x`, but neither `x > y` nor `y < x`.
; GUARDS: mirrored-comparison
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s

; CHECK-LABEL: define {{.*}}@signed(
; CHECK: xor i1 %a, %a{{$}}
define i1 @signed(i32 %x, i32 %y) {
  %a = icmp slt i32 %x, %y
  %b = icmp sgt i32 %y, %x
  %r = xor i1 %a, %b
  ret i1 %r
}

; CHECK-LABEL: define {{.*}}@unsigned(
; CHECK: xor i1 %a, %a{{$}}
define i1 @unsigned(ptr %x, ptr %y) {
  %a = icmp uge ptr %x, %y
  %b = icmp ule ptr %y, %x
  %r = xor i1 %a, %b
  ret i1 %r
}

; CHECK-LABEL: define {{.*}}@floating(
; CHECK: xor i1 %a, %a{{$}}
define i1 @floating(float %x, float %y) {
  %a = fcmp olt float %x, %y
  %b = fcmp ogt float %y, %x
  %r = xor i1 %a, %b
  ret i1 %r
}

define internal i1 @less(i32 %x, i32 %y) {
  %r = icmp slt i32 %x, %y
  ret i1 %r
}

; CHECK-LABEL: define {{.*}}@in_a_callee(
; CHECK: xor i1 %a, %a{{$}}
define i1 @in_a_callee(i32 %x, i32 %y) {
  %a = call i1 @less(i32 %x, i32 %y)
  %b = icmp sgt i32 %y, %x
  %r = xor i1 %a, %b
  ret i1 %r
}

; CHECK-LABEL: define {{.*}}@only_the_predicate(
; CHECK: xor i1 %a, %b{{$}}
define i1 @only_the_predicate(i32 %x, i32 %y) {
  %a = icmp slt i32 %x, %y
  %b = icmp sgt i32 %x, %y
  %r = xor i1 %a, %b
  ret i1 %r
}

; CHECK-LABEL: define {{.*}}@only_the_operands(
; CHECK: xor i1 %a, %b{{$}}
define i1 @only_the_operands(i32 %x, i32 %y) {
  %a = icmp slt i32 %x, %y
  %b = icmp slt i32 %y, %x
  %r = xor i1 %a, %b
  ret i1 %r
}

; CHECK-LABEL: define {{.*}}@only_the_floating_predicate(
; CHECK: xor i1 %a, %b{{$}}
define i1 @only_the_floating_predicate(float %x, float %y) {
  %a = fcmp olt float %x, %y
  %b = fcmp ogt float %x, %y
  %r = xor i1 %a, %b
  ret i1 %r
}

; CHECK-LABEL: define {{.*}}@not_strict(
; CHECK: xor i1 %a, %b{{$}}
define i1 @not_strict(i32 %x, i32 %y) {
  %a = icmp slt i32 %x, %y
  %b = icmp sge i32 %y, %x
  %r = xor i1 %a, %b
  ret i1 %r
}

; CHECK-LABEL: define {{.*}}@other_sign(
; CHECK: xor i1 %a, %b{{$}}
define i1 @other_sign(i32 %x, i32 %y) {
  %a = icmp slt i32 %x, %y
  %b = icmp ugt i32 %y, %x
  %r = xor i1 %a, %b
  ret i1 %r
}

; CHECK-LABEL: define {{.*}}@unordered(
; CHECK: xor i1 %a, %b{{$}}
define i1 @unordered(float %x, float %y) {
  %a = fcmp olt float %x, %y
  %b = fcmp ugt float %y, %x
  %r = xor i1 %a, %b
  ret i1 %r
}
