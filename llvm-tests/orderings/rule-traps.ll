; Operators that are not linear, at the ends of their ranges.
; Each check of `%sometimes` can fail and must stay. Its neighbour `%always` must be folded.
; GUARDS: operation-has-signedness divisor-is-positive remainder-by-positive remainder-has-sign
; GUARDS: quotient-is-rounded quotient-rounds-to-zero bound-on-both-arms supposition-ends
; GUARDS: mask-keeps-high-bits
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning: --implicit-check-not='br i1 %{{always|never}}'
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

declare void @fail() noreturn

; CHECK-LABEL: define {{.*}}@and_from_above(
; CHECK: br i1 %sometimes,
define void @and_from_above(i8 %x, i8 %y) {
  %both = and i8 %x, %y
  %always = icmp ule i8 %both, %x
  br i1 %always, label %passed, label %fail
passed:
  %always2 = icmp ule i8 %both, %y
  br i1 %always2, label %passed2, label %fail
passed2:
  ; It fails for %x = 1 and %y = 1.
  %sometimes = icmp ult i8 %both, %x
  br i1 %sometimes, label %passed3, label %fail
passed3:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@and_is_not_signed(
; CHECK: br i1 %sometimes,
define void @and_is_not_signed(i8 %x) {
  %given = icmp sge i8 %x, -1
  call void @llvm.assume(i1 %given)
  %low = and i8 %x, 15
  %always = icmp sle i8 %low, 15
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = -1.
  %sometimes = icmp sle i8 %low, %x
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@and_from_below(
; CHECK: br i1 %sometimes,
define void @and_from_below(i8 %x) {
  %given = icmp uge i8 %x, 7
  call void @llvm.assume(i1 %given)
  %aligned = and i8 %x, -4
  %always = icmp uge i8 %aligned, 4
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 7.
  %sometimes = icmp ugt i8 %aligned, 4
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@or_from_below(
; CHECK: br i1 %sometimes,
define void @or_from_below(i8 %x, i8 %y) {
  %either = or i8 %x, %y
  %always = icmp uge i8 %either, %x
  br i1 %always, label %passed, label %fail
passed:
  %always2 = icmp uge i8 %either, %y
  br i1 %always2, label %passed2, label %fail
passed2:
  ; It fails for %x = 0 and %y = -128.
  %sometimes = icmp sge i8 %either, %x
  br i1 %sometimes, label %passed3, label %fail
passed3:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@or_from_above(
; CHECK: br i1 %sometimes,
define void @or_from_above(i8 %x) {
  %given = icmp ule i8 %x, 8
  call void @llvm.assume(i1 %given)
  %either = or i8 %x, 3
  %always = icmp ule i8 %either, 11
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 8.
  %sometimes = icmp ult i8 %either, 11
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@xor_from_above(
; CHECK: br i1 %sometimes,
; CHECK: br i1 %sometimes2,
define void @xor_from_above(i8 %x) {
  %given = icmp ule i8 %x, 8
  call void @llvm.assume(i1 %given)
  %flipped = xor i8 %x, 3
  %always = icmp ule i8 %flipped, 11
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 8.
  %sometimes = icmp ult i8 %flipped, 11
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ; It fails for %x = 3.
  %sometimes2 = icmp uge i8 %flipped, 1
  br i1 %sometimes2, label %passed3, label %fail
passed3:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@lshr_by_constant(
; CHECK: br i1 %sometimes,
; CHECK: br i1 %sometimes2,
define void @lshr_by_constant(i8 %x) {
  %given = icmp uge i8 %x, 7
  call void @llvm.assume(i1 %given)
  %quarter = lshr i8 %x, 2
  %always = icmp uge i8 %quarter, 1
  br i1 %always, label %passed, label %fail
passed:
  %always2 = icmp ule i8 %quarter, 63
  br i1 %always2, label %passed2, label %fail
passed2:
  ; It fails for %x = 7.
  %sometimes = icmp ugt i8 %quarter, 1
  br i1 %sometimes, label %passed3, label %fail
passed3:
  ; It fails for %x = 255.
  %sometimes2 = icmp ult i8 %quarter, 63
  br i1 %sometimes2, label %passed4, label %fail
passed4:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@lshr_by_variable(
; CHECK: br i1 %sometimes,
define void @lshr_by_variable(i8 %x, i8 %by) {
  %shifted = lshr i8 %x, %by
  %always = icmp ule i8 %shifted, %x
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 1 and %by = 0.
  %sometimes = icmp ult i8 %shifted, %x
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@ashr_rounds_down(
; CHECK: br i1 %sometimes,
define void @ashr_rounds_down(i8 %x) {
  %given = icmp sge i8 %x, -5
  call void @llvm.assume(i1 %given)
  %given2 = icmp sle i8 %x, -1
  call void @llvm.assume(i1 %given2)
  %quarter = ashr i8 %x, 2
  %always = icmp sge i8 %quarter, -2
  br i1 %always, label %passed, label %fail
passed:
  %always2 = icmp sle i8 %quarter, -1
  br i1 %always2, label %passed2, label %fail
passed2:
  ; It fails for %x = -5.
  %sometimes = icmp sgt i8 %quarter, -2
  br i1 %sometimes, label %passed3, label %fail
passed3:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@ashr_by_constant_is_not_unsigned(
; CHECK: br i1 %sometimes,
define void @ashr_by_constant_is_not_unsigned(i8 %x) {
  %given = icmp ule i8 %x, 128
  call void @llvm.assume(i1 %given)
  %half = ashr i8 %x, 1
  %always = icmp sle i8 %half, 63
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 128.
  %sometimes = icmp ule i8 %half, 64
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; A negative number grows.
; CHECK-LABEL: define {{.*}}@ashr_by_variable(
; CHECK: br i1 %sometimes,
define void @ashr_by_variable(i8 %x, i8 %by) {
  %shifted = ashr i8 %x, %by
  ; It fails for %x = -2 and %by = 1.
  %sometimes = icmp sle i8 %shifted, %x
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@udiv_by_constant(
; CHECK: br i1 %sometimes,
; CHECK: br i1 %sometimes2,
define void @udiv_by_constant(i8 %x) {
  %given = icmp uge i8 %x, 29
  call void @llvm.assume(i1 %given)
  %given2 = icmp ule i8 %x, 100
  call void @llvm.assume(i1 %given2)
  %tenth = udiv i8 %x, 10
  %always = icmp uge i8 %tenth, 2
  br i1 %always, label %passed, label %fail
passed:
  %always2 = icmp ule i8 %tenth, 10
  br i1 %always2, label %passed2, label %fail
passed2:
  ; It fails for %x = 29.
  %sometimes = icmp ugt i8 %tenth, 2
  br i1 %sometimes, label %passed3, label %fail
passed3:
  ; It fails for %x = 100.
  %sometimes2 = icmp ult i8 %tenth, 10
  br i1 %sometimes2, label %passed4, label %fail
passed4:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@udiv_by_large_constant(
; CHECK: br i1 %sometimes,
define void @udiv_by_large_constant(i8 %x) {
  %quotient = udiv i8 %x, 255
  %always = icmp ule i8 %quotient, 1
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 255.
  %sometimes = icmp ult i8 %quotient, 1
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@udiv_by_variable(
; CHECK: br i1 %sometimes,
define void @udiv_by_variable(i8 %x, i8 %y) {
  %quotient = udiv i8 %x, %y
  %always = icmp ule i8 %quotient, %x
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 5 and %y = 1.
  %sometimes = icmp ult i8 %quotient, %x
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@sdiv_of_positive(
; CHECK: br i1 %sometimes,
; CHECK: br i1 %sometimes2,
define void @sdiv_of_positive(i8 %x) {
  %given = icmp sge i8 %x, 7
  call void @llvm.assume(i1 %given)
  %given2 = icmp sle i8 %x, 19
  call void @llvm.assume(i1 %given2)
  %quarter = sdiv i8 %x, 4
  %always = icmp sge i8 %quarter, 1
  br i1 %always, label %passed, label %fail
passed:
  %always2 = icmp sle i8 %quarter, 4
  br i1 %always2, label %passed2, label %fail
passed2:
  ; It fails for %x = 7.
  %sometimes = icmp sgt i8 %quarter, 1
  br i1 %sometimes, label %passed3, label %fail
passed3:
  ; It fails for %x = 19.
  %sometimes2 = icmp slt i8 %quarter, 4
  br i1 %sometimes2, label %passed4, label %fail
passed4:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@sdiv_of_whole_negative(
define void @sdiv_of_whole_negative(i8 %x) {
  %given = icmp sle i8 %x, -4
  call void @llvm.assume(i1 %given)
  %quarter = sdiv i8 %x, 4
  %always = icmp slt i8 %quarter, 0
  br i1 %always, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@sdiv_rounds_to_zero(
; CHECK: br i1 %sometimes,
define void @sdiv_rounds_to_zero(i8 %x) {
  %given = icmp sle i8 %x, -3
  call void @llvm.assume(i1 %given)
  %quarter = sdiv i8 %x, 4
  ; It fails for %x = -3.
  %sometimes = icmp slt i8 %quarter, 0
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@sdiv_by_negative(
; CHECK: br i1 %sometimes,
define void @sdiv_by_negative(i8 %x) {
  %given = icmp sge i8 %x, -2
  call void @llvm.assume(i1 %given)
  %quotient = sdiv i8 %x, -2
  %given2 = icmp sge i8 %quotient, 0
  call void @llvm.assume(i1 %given2)
  %always = icmp sge i8 %quotient, -1
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 0.
  %sometimes = icmp sge i8 %quotient, 1
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@sdiv_by_variable(
; CHECK: br i1 %sometimes,
define void @sdiv_by_variable(i8 %x, i8 %y) {
  %given = icmp sge i8 %y, 1
  call void @llvm.assume(i1 %given)
  %quotient = sdiv i8 %x, %y
  ; It fails for %x = -1 and %y = 2.
  %sometimes = icmp sle i8 %quotient, %x
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@urem_and_divisor(
; CHECK: br i1 %sometimes,
define void @urem_and_divisor(i8 %x, i8 %n) {
  %rest = urem i8 %x, %n
  %always = icmp ult i8 %rest, %n
  br i1 %always, label %passed, label %fail
passed:
  %next = add i8 %rest, 1
  ; It fails for %x = 4 and %n = 5.
  %sometimes = icmp ult i8 %next, %n
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@urem_and_dividend(
; CHECK: br i1 %sometimes,
define void @urem_and_dividend(i8 %x, i8 %n) {
  %rest = urem i8 %x, %n
  %always = icmp ule i8 %rest, %x
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 4 and %n = 5.
  %sometimes = icmp ult i8 %rest, %x
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@srem_by_constant(
; CHECK: br i1 %sometimes,
; CHECK: br i1 %sometimes2,
define void @srem_by_constant(i8 %x) {
  %rest = srem i8 %x, 10
  %always = icmp sle i8 %rest, 9
  br i1 %always, label %passed, label %fail
passed:
  %always2 = icmp sge i8 %rest, -9
  br i1 %always2, label %passed2, label %fail
passed2:
  ; It fails for %x = 9.
  %sometimes = icmp slt i8 %rest, 9
  br i1 %sometimes, label %passed3, label %fail
passed3:
  ; It fails for %x = -9.
  %sometimes2 = icmp sgt i8 %rest, -9
  br i1 %sometimes2, label %passed4, label %fail
passed4:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@srem_by_one_or_more(
define void @srem_by_one_or_more(i8 %x, i8 %n) {
  %given = icmp sge i8 %n, 1
  call void @llvm.assume(i1 %given)
  %rest = srem i8 %x, %n
  %always = icmp slt i8 %rest, %n
  br i1 %always, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@srem_by_minus_one_or_more(
; CHECK: br i1 %sometimes,
define void @srem_by_minus_one_or_more(i8 %x, i8 %n) {
  %given = icmp sge i8 %n, -1
  call void @llvm.assume(i1 %given)
  %rest = srem i8 %x, %n
  ; It fails for %x = 0 and %n = -1.
  %sometimes = icmp slt i8 %rest, %n
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@srem_of_zero_or_more(
define void @srem_of_zero_or_more(i8 %x) {
  %given = icmp sge i8 %x, 0
  call void @llvm.assume(i1 %given)
  %rest = srem i8 %x, 10
  %always = icmp sge i8 %rest, 0
  br i1 %always, label %passed, label %fail
passed:
  %always2 = icmp sle i8 %rest, %x
  br i1 %always2, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@srem_of_minus_one_or_more(
; CHECK: br i1 %sometimes,
define void @srem_of_minus_one_or_more(i8 %x) {
  %given = icmp sge i8 %x, -1
  call void @llvm.assume(i1 %given)
  %rest = srem i8 %x, 10
  ; It fails for %x = -1.
  %sometimes = icmp sge i8 %rest, 0
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@srem_above_negative_dividend(
; CHECK: br i1 %sometimes,
define void @srem_above_negative_dividend(i8 %x) {
  %given = icmp sge i8 %x, -10
  call void @llvm.assume(i1 %given)
  %rest = srem i8 %x, 10
  ; It fails for %x = -10.
  %sometimes = icmp sle i8 %rest, %x
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@unsigned_minimum(
; CHECK: br i1 %sometimes,
define void @unsigned_minimum(i8 %x) {
  %least = call i8 @llvm.umin.i8(i8 %x, i8 10)
  %always = icmp ule i8 %least, 10
  br i1 %always, label %passed, label %fail
passed:
  %always2 = icmp ule i8 %least, %x
  br i1 %always2, label %passed2, label %fail
passed2:
  ; It fails for %x = 10.
  %sometimes = icmp ult i8 %least, 10
  br i1 %sometimes, label %passed3, label %fail
passed3:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@signed_minimum(
; CHECK: br i1 %sometimes,
define void @signed_minimum(i8 %x) {
  %given = icmp sge i8 %x, -1
  call void @llvm.assume(i1 %given)
  %least = call i8 @llvm.smin.i8(i8 %x, i8 10)
  %always = icmp sle i8 %least, 10
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = -1.
  %sometimes = icmp ule i8 %least, 10
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@unsigned_maximum(
; CHECK: br i1 %sometimes,
define void @unsigned_maximum(i8 %x) {
  %given = icmp ule i8 %x, 128
  call void @llvm.assume(i1 %given)
  %most = call i8 @llvm.umax.i8(i8 %x, i8 10)
  %always = icmp uge i8 %most, 10
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 128.
  %sometimes = icmp sge i8 %most, 10
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@signed_maximum(
; CHECK: br i1 %sometimes,
define void @signed_maximum(i8 %x) {
  %most = call i8 @llvm.smax.i8(i8 %x, i8 -10)
  %always = icmp sge i8 %most, -10
  br i1 %always, label %passed, label %fail
passed:
  %always2 = icmp sge i8 %most, %x
  br i1 %always2, label %passed2, label %fail
passed2:
  ; It fails for %x = -10.
  %sometimes = icmp sgt i8 %most, -10
  br i1 %sometimes, label %passed3, label %fail
passed3:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@abs_above_least_number(
; CHECK: br i1 %sometimes,
define void @abs_above_least_number(i8 %x) {
  %given = icmp sge i8 %x, -127
  call void @llvm.assume(i1 %given)
  %size = call i8 @llvm.abs.i8(i8 %x, i1 false)
  %always = icmp sge i8 %size, 0
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 0.
  %sometimes = icmp sgt i8 %size, 0
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@abs_of_least_number(
; CHECK: br i1 %sometimes,
define void @abs_of_least_number(i8 %x) {
  %size = call i8 @llvm.abs.i8(i8 %x, i1 false)
  ; It fails for %x = -128.
  %sometimes = icmp sge i8 %size, 0
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@abs_from_above(
; CHECK: br i1 %sometimes,
define void @abs_from_above(i8 %x) {
  %given = icmp sge i8 %x, -10
  call void @llvm.assume(i1 %given)
  %given2 = icmp sle i8 %x, 9
  call void @llvm.assume(i1 %given2)
  %size = call i8 @llvm.abs.i8(i8 %x, i1 false)
  %always = icmp sle i8 %size, 10
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = -10.
  %sometimes = icmp slt i8 %size, 10
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@usub_sat_stops_at_zero(
; CHECK: br i1 %sometimes,
define void @usub_sat_stops_at_zero(i8 %x) {
  %previous = call i8 @llvm.usub.sat.i8(i8 %x, i8 1)
  %always = icmp ule i8 %previous, %x
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 0.
  %sometimes = icmp ult i8 %previous, %x
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@usub_sat_from_below(
; CHECK: br i1 %sometimes,
define void @usub_sat_from_below(i8 %x) {
  %rest = call i8 @llvm.usub.sat.i8(i8 %x, i8 5)
  %restored = add i8 %rest, 5
  %always = icmp uge i8 %restored, %x
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 5.
  %sometimes = icmp ugt i8 %restored, %x
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@select_with_greater_second_arm(
; CHECK: br i1 %sometimes,
define void @select_with_greater_second_arm(i8 %x, i8 %n) {
  %is_less = icmp ult i8 %x, %n
  %least = select i1 %is_less, i8 %x, i8 %n
  %always = icmp ule i8 %least, %n
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 5 and %n = 5.
  %sometimes = icmp ult i8 %least, %n
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@select_with_greater_first_arm(
; CHECK: br i1 %sometimes,
define void @select_with_greater_first_arm(i8 %x, i8 %n) {
  %is_less = icmp ult i8 %n, %x
  %most = select i1 %is_less, i8 %x, i8 %n
  %always = icmp uge i8 %most, %n
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 6 and %n = 5.
  %sometimes = icmp ule i8 %most, %n
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@mask_with_a_gap(
; CHECK: br i1 %sometimes,
define void @mask_with_a_gap(i8 %x) {
  %given = icmp uge i8 %x, 8
  call void @llvm.assume(i1 %given)
  %aligned = and i8 %x, -4
  %always = icmp uge i8 %aligned, 8
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 64.
  %masked = and i8 %x, 188
  %sometimes = icmp uge i8 %masked, 8
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}
