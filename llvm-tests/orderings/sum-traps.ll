; Sums, products and conversions at the ends of their ranges.
; Each check of `%sometimes` can fail and must stay. Its neighbour `%always` must be folded.
; GUARDS: sum-fits-type flag-is-set sign-extension zero-extension
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning: --implicit-check-not='br i1 %{{always|never}}'
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

declare void @fail() noreturn

; CHECK-LABEL: define {{.*}}@add_reaches_unsigned_end(
; CHECK: br i1 %sometimes,
define void @add_reaches_unsigned_end(i8 %x) {
  %given = icmp ule i8 %x, 250
  call void @llvm.assume(i1 %given)
  %fits = add i8 %x, 5
  %always = icmp ugt i8 %fits, %x
  br i1 %always, label %passed, label %fail
passed:
  %wraps = add i8 %x, 6
  ; It fails for %x = 250.
  %sometimes = icmp ugt i8 %wraps, %x
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@add_reaches_signed_end(
; CHECK: br i1 %sometimes,
define void @add_reaches_signed_end(i8 %x) {
  %given = icmp sle i8 %x, 120
  call void @llvm.assume(i1 %given)
  %fits = add i8 %x, 7
  %always = icmp sgt i8 %fits, %x
  br i1 %always, label %passed, label %fail
passed:
  %wraps = add i8 %x, 8
  ; It fails for %x = 120.
  %sometimes = icmp sgt i8 %wraps, %x
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@add_of_negative_reaches_zero(
; CHECK: br i1 %sometimes,
define void @add_of_negative_reaches_zero(i8 %x) {
  %given = icmp uge i8 %x, 5
  call void @llvm.assume(i1 %given)
  %fits = add i8 %x, -5
  %always = icmp ult i8 %fits, %x
  br i1 %always, label %passed, label %fail
passed:
  %wraps = add i8 %x, -6
  ; It fails for %x = 5.
  %sometimes = icmp ult i8 %wraps, %x
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@add_of_negative_reaches_signed_end(
; CHECK: br i1 %sometimes,
define void @add_of_negative_reaches_signed_end(i8 %x) {
  %given = icmp sge i8 %x, -120
  call void @llvm.assume(i1 %given)
  %fits = add i8 %x, -8
  %always = icmp slt i8 %fits, %x
  br i1 %always, label %passed, label %fail
passed:
  %wraps = add i8 %x, -9
  ; It fails for %x = -120.
  %sometimes = icmp slt i8 %wraps, %x
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@add_reaches_end_of_64_bits(
; CHECK: br i1 %sometimes,
define void @add_reaches_end_of_64_bits(i64 %x, i64 %n) {
  %given = icmp ult i64 %x, %n
  call void @llvm.assume(i1 %given)
  %fits = add i64 %x, 1
  %always = icmp ugt i64 %fits, %x
  br i1 %always, label %passed, label %fail
passed:
  %wraps = add i64 %x, 2
  ; It fails for %x = -2 and %n = -1.
  %sometimes = icmp ugt i64 %wraps, %x
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@add_of_two_variables(
; CHECK: br i1 %sometimes,
define void @add_of_two_variables(i8 %x, i8 %y) {
  %given = icmp ule i8 %x, 100
  call void @llvm.assume(i1 %given)
  %given2 = icmp ule i8 %y, 50
  call void @llvm.assume(i1 %given2)
  %sum = add i8 %x, %y
  %always = icmp ule i8 %sum, 150
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 100 and %y = 50.
  %sometimes = icmp ult i8 %sum, 150
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@sub_of_no_more(
; CHECK: br i1 %sometimes,
define void @sub_of_no_more(i8 %x, i8 %y) {
  %given = icmp ule i8 %y, %x
  call void @llvm.assume(i1 %given)
  %rest = sub i8 %x, %y
  %always = icmp ule i8 %rest, %x
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 5 and %y = 0.
  %sometimes = icmp ult i8 %rest, %x
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@sub_reaches_zero(
; CHECK: br i1 %sometimes,
define void @sub_reaches_zero(i8 %x) {
  %given = icmp ule i8 %x, 10
  call void @llvm.assume(i1 %given)
  %fits = sub i8 10, %x
  %always = icmp ule i8 %fits, 10
  br i1 %always, label %passed, label %fail
passed:
  %wraps = sub i8 9, %x
  ; It fails for %x = 10.
  %sometimes = icmp ule i8 %wraps, 10
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@sub_of_least_number(
; CHECK: br i1 %sometimes,
define void @sub_of_least_number(i8 %x) {
  %given = icmp sle i8 %x, 0
  call void @llvm.assume(i1 %given)
  %fits = sub i8 -1, %x
  %always = icmp sge i8 %fits, -1
  br i1 %always, label %passed, label %fail
passed:
  %wraps = sub i8 0, %x
  ; It fails for %x = -128.
  %sometimes = icmp sge i8 %wraps, -1
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@mul_reaches_unsigned_end(
; CHECK: br i1 %sometimes,
define void @mul_reaches_unsigned_end(i8 %x) {
  %given = icmp ule i8 %x, 64
  call void @llvm.assume(i1 %given)
  %fits = mul i8 %x, 3
  %always = icmp uge i8 %fits, %x
  br i1 %always, label %passed, label %fail
passed:
  %wraps = mul i8 %x, 4
  ; It fails for %x = 64.
  %sometimes = icmp uge i8 %wraps, %x
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@mul_is_scaled(
; CHECK: br i1 %sometimes,
define void @mul_is_scaled(i8 %x) {
  %given = icmp ule i8 %x, 85
  call void @llvm.assume(i1 %given)
  %product = mul i8 %x, 3
  %given2 = icmp ugt i8 %product, 9
  call void @llvm.assume(i1 %given2)
  %always = icmp uge i8 %x, 4
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 4.
  %sometimes = icmp ugt i8 %x, 4
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@mul_by_negative(
; CHECK: br i1 %sometimes,
define void @mul_by_negative(i8 %x) {
  %given = icmp sge i8 %x, 0
  call void @llvm.assume(i1 %given)
  %given2 = icmp sle i8 %x, 43
  call void @llvm.assume(i1 %given2)
  %fits = mul i8 %x, -2
  %always = icmp sle i8 %fits, 0
  br i1 %always, label %passed, label %fail
passed:
  %wraps = mul i8 %x, -3
  ; It fails for %x = 43.
  %sometimes = icmp sle i8 %wraps, 0
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@shl_reaches_unsigned_end(
; CHECK: br i1 %sometimes,
define void @shl_reaches_unsigned_end(i8 %x) {
  %given = icmp ule i8 %x, 32
  call void @llvm.assume(i1 %given)
  %fits = shl i8 %x, 2
  %always = icmp uge i8 %fits, %x
  br i1 %always, label %passed, label %fail
passed:
  %wraps = shl i8 %x, 3
  ; It fails for %x = 32.
  %sometimes = icmp uge i8 %wraps, %x
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@shl_reaches_sign(
; CHECK: br i1 %sometimes,
define void @shl_reaches_sign(i8 %x) {
  %given = icmp sge i8 %x, 0
  call void @llvm.assume(i1 %given)
  %given2 = icmp sle i8 %x, 1
  call void @llvm.assume(i1 %given2)
  %fits = shl i8 %x, 6
  %always = icmp sge i8 %fits, 0
  br i1 %always, label %passed, label %fail
passed:
  %wraps = shl i8 %x, 7
  ; It fails for %x = 1.
  %sometimes = icmp sge i8 %wraps, 0
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@not_unsigned(
; CHECK: br i1 %sometimes,
define void @not_unsigned(i8 %x) {
  %given = icmp uge i8 %x, 200
  call void @llvm.assume(i1 %given)
  %not = xor i8 %x, -1
  %always = icmp ule i8 %not, 55
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 200.
  %sometimes = icmp ult i8 %not, 55
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@not_signed(
; CHECK: br i1 %sometimes,
define void @not_signed(i8 %x) {
  %given = icmp sle i8 %x, 10
  call void @llvm.assume(i1 %given)
  %not = xor i8 %x, -1
  %always = icmp sge i8 %not, -11
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 10.
  %sometimes = icmp sgt i8 %not, -11
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@trunc_fits_unsigned(
define void @trunc_fits_unsigned(i16 %x) {
  %given = icmp uge i16 %x, 1
  call void @llvm.assume(i1 %given)
  %given2 = icmp ule i16 %x, 255
  call void @llvm.assume(i1 %given2)
  %low = trunc i16 %x to i8
  %always = icmp uge i8 %low, 1
  br i1 %always, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@trunc_passes_unsigned_end(
; CHECK: br i1 %sometimes,
define void @trunc_passes_unsigned_end(i16 %x) {
  %given = icmp uge i16 %x, 1
  call void @llvm.assume(i1 %given)
  %given2 = icmp ule i16 %x, 256
  call void @llvm.assume(i1 %given2)
  %low = trunc i16 %x to i8
  ; It fails for %x = 256.
  %sometimes = icmp uge i8 %low, 1
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@trunc_fits_signed(
define void @trunc_fits_signed(i16 %x) {
  %given = icmp sge i16 %x, -128
  call void @llvm.assume(i1 %given)
  %given2 = icmp slt i16 %x, 0
  call void @llvm.assume(i1 %given2)
  %low = trunc i16 %x to i8
  %always = icmp slt i8 %low, 0
  br i1 %always, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@trunc_passes_signed_end(
; CHECK: br i1 %sometimes,
define void @trunc_passes_signed_end(i16 %x) {
  %given = icmp sge i16 %x, -129
  call void @llvm.assume(i1 %given)
  %given2 = icmp slt i16 %x, 0
  call void @llvm.assume(i1 %given2)
  %low = trunc i16 %x to i8
  ; It fails for %x = -129.
  %sometimes = icmp slt i8 %low, 0
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@zext_of_greatest(
; CHECK: br i1 %sometimes,
define void @zext_of_greatest(i8 %x) {
  %wide = zext i8 %x to i16
  %always = icmp sle i16 %wide, 255
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 255.
  %sometimes = icmp slt i16 %wide, 255
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@zext_read_as_unsigned(
; CHECK: br i1 %sometimes,
define void @zext_read_as_unsigned(i8 %x, i8 %n) {
  %given = icmp ule i8 %x, %n
  call void @llvm.assume(i1 %given)
  %wide = zext i8 %x to i16
  %limit = zext i8 %n to i16
  %always = icmp ule i16 %wide, %limit
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 255 and %n = 255.
  %sometimes = icmp ult i16 %wide, %limit
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@sext_of_both_ends(
; CHECK: br i1 %sometimes,
; CHECK: br i1 %sometimes2,
define void @sext_of_both_ends(i8 %x) {
  %wide = sext i8 %x to i16
  %always = icmp sge i16 %wide, -128
  br i1 %always, label %passed, label %fail
passed:
  %always2 = icmp sle i16 %wide, 127
  br i1 %always2, label %passed2, label %fail
passed2:
  ; It fails for %x = -128.
  %sometimes = icmp sgt i16 %wide, -128
  br i1 %sometimes, label %passed3, label %fail
passed3:
  ; It fails for %x = 127.
  %sometimes2 = icmp slt i16 %wide, 127
  br i1 %sometimes2, label %passed4, label %fail
passed4:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@sext_of_zero_or_more(
define void @sext_of_zero_or_more(i8 %x) {
  %given = icmp sge i8 %x, 0
  call void @llvm.assume(i1 %given)
  %wide = sext i8 %x to i16
  %always = icmp ule i16 %wide, 255
  br i1 %always, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@sext_of_minus_one_or_more(
; CHECK: br i1 %sometimes,
define void @sext_of_minus_one_or_more(i8 %x) {
  %given = icmp sge i8 %x, -1
  call void @llvm.assume(i1 %given)
  %wide = sext i8 %x to i16
  ; It fails for %x = -1.
  %sometimes = icmp ule i16 %wide, 255
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@signed_test_from_zero(
define void @signed_test_from_zero(i8 %x, i8 %n) {
  %given = icmp sge i8 %x, 0
  call void @llvm.assume(i1 %given)
  %given2 = icmp slt i8 %x, %n
  call void @llvm.assume(i1 %given2)
  %always = icmp ult i8 %x, %n
  br i1 %always, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@signed_test_from_minus_one(
; CHECK: br i1 %sometimes,
define void @signed_test_from_minus_one(i8 %x, i8 %n) {
  %given = icmp sge i8 %x, -1
  call void @llvm.assume(i1 %given)
  %given2 = icmp slt i8 %x, %n
  call void @llvm.assume(i1 %given2)
  ; It fails for %x = -1 and %n = 0.
  %sometimes = icmp ult i8 %x, %n
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@unsigned_test_below_sign(
define void @unsigned_test_below_sign(i8 %x, i8 %n) {
  %given = icmp ule i8 %n, 127
  call void @llvm.assume(i1 %given)
  %given2 = icmp ule i8 %x, %n
  call void @llvm.assume(i1 %given2)
  %always = icmp sge i8 %x, 0
  br i1 %always, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@unsigned_test_up_to_sign(
; CHECK: br i1 %sometimes,
define void @unsigned_test_up_to_sign(i8 %x, i8 %n) {
  %given = icmp ule i8 %n, 128
  call void @llvm.assume(i1 %given)
  %given2 = icmp ule i8 %x, %n
  call void @llvm.assume(i1 %given2)
  ; It fails for %x = 128 and %n = 128.
  %sometimes = icmp sge i8 %x, 0
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}
