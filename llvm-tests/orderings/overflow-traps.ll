; The overflow intrinsics and the test for a carry, as checks and as premises.
; Each check of `%sometimes` can fail and must stay. `%always` and `%never` must be folded.
; GUARDS: overflow-has-signedness no-carry carry-of-operand
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning: --implicit-check-not='br i1 %{{always|never}}'
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

declare void @fail() noreturn

; CHECK-LABEL: define {{.*}}@uadd_reaches_end(
; CHECK: br i1 %sometimes,
define void @uadd_reaches_end(i8 %x) {
  %given = icmp ule i8 %x, 250
  call void @llvm.assume(i1 %given)
  %fits = call {i8, i1} @llvm.uadd.with.overflow.i8(i8 %x, i8 5)
  %never = extractvalue {i8, i1} %fits, 1
  br i1 %never, label %fail, label %passed
passed:
  %wraps = call {i8, i1} @llvm.uadd.with.overflow.i8(i8 %x, i8 6)
  ; It fails for %x = 250.
  %sometimes = extractvalue {i8, i1} %wraps, 1
  br i1 %sometimes, label %fail, label %passed2
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@sadd_reaches_upper_end(
; CHECK: br i1 %sometimes,
define void @sadd_reaches_upper_end(i8 %x) {
  %given = icmp ule i8 %x, 120
  call void @llvm.assume(i1 %given)
  %fits = call {i8, i1} @llvm.sadd.with.overflow.i8(i8 %x, i8 7)
  %never = extractvalue {i8, i1} %fits, 1
  br i1 %never, label %fail, label %passed
passed:
  %wraps = call {i8, i1} @llvm.sadd.with.overflow.i8(i8 %x, i8 8)
  ; It fails for %x = 120.
  %sometimes = extractvalue {i8, i1} %wraps, 1
  br i1 %sometimes, label %fail, label %passed2
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@sadd_reaches_lower_end(
; CHECK: br i1 %sometimes,
define void @sadd_reaches_lower_end(i8 %x) {
  %given = icmp sge i8 %x, -120
  call void @llvm.assume(i1 %given)
  %fits = call {i8, i1} @llvm.sadd.with.overflow.i8(i8 %x, i8 -8)
  %never = extractvalue {i8, i1} %fits, 1
  br i1 %never, label %fail, label %passed
passed:
  %wraps = call {i8, i1} @llvm.sadd.with.overflow.i8(i8 %x, i8 -9)
  ; It fails for %x = -120.
  %sometimes = extractvalue {i8, i1} %wraps, 1
  br i1 %sometimes, label %fail, label %passed2
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@usub_reaches_zero(
; CHECK: br i1 %sometimes,
define void @usub_reaches_zero(i8 %x) {
  %given = icmp uge i8 %x, 5
  call void @llvm.assume(i1 %given)
  %fits = call {i8, i1} @llvm.usub.with.overflow.i8(i8 %x, i8 5)
  %never = extractvalue {i8, i1} %fits, 1
  br i1 %never, label %fail, label %passed
passed:
  %wraps = call {i8, i1} @llvm.usub.with.overflow.i8(i8 %x, i8 6)
  ; It fails for %x = 5.
  %sometimes = extractvalue {i8, i1} %wraps, 1
  br i1 %sometimes, label %fail, label %passed2
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@ssub_reaches_lower_end(
; CHECK: br i1 %sometimes,
define void @ssub_reaches_lower_end(i8 %x) {
  %given = icmp sge i8 %x, -120
  call void @llvm.assume(i1 %given)
  %fits = call {i8, i1} @llvm.ssub.with.overflow.i8(i8 %x, i8 8)
  %never = extractvalue {i8, i1} %fits, 1
  br i1 %never, label %fail, label %passed
passed:
  %wraps = call {i8, i1} @llvm.ssub.with.overflow.i8(i8 %x, i8 9)
  ; It fails for %x = -120.
  %sometimes = extractvalue {i8, i1} %wraps, 1
  br i1 %sometimes, label %fail, label %passed2
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@ssub_reaches_upper_end(
; CHECK: br i1 %sometimes,
define void @ssub_reaches_upper_end(i8 %x) {
  %given = icmp sle i8 %x, 0
  call void @llvm.assume(i1 %given)
  %fits = call {i8, i1} @llvm.ssub.with.overflow.i8(i8 %x, i8 -127)
  %never = extractvalue {i8, i1} %fits, 1
  br i1 %never, label %fail, label %passed
passed:
  %wraps = call {i8, i1} @llvm.ssub.with.overflow.i8(i8 %x, i8 -128)
  ; It fails for %x = 0.
  %sometimes = extractvalue {i8, i1} %wraps, 1
  br i1 %sometimes, label %fail, label %passed2
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@umul_reaches_end(
; CHECK: br i1 %sometimes,
define void @umul_reaches_end(i8 %x) {
  %given = icmp ule i8 %x, 64
  call void @llvm.assume(i1 %given)
  %fits = call {i8, i1} @llvm.umul.with.overflow.i8(i8 %x, i8 3)
  %never = extractvalue {i8, i1} %fits, 1
  br i1 %never, label %fail, label %passed
passed:
  %wraps = call {i8, i1} @llvm.umul.with.overflow.i8(i8 %x, i8 4)
  ; It fails for %x = 64.
  %sometimes = extractvalue {i8, i1} %wraps, 1
  br i1 %sometimes, label %fail, label %passed2
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@smul_reaches_upper_end(
; CHECK: br i1 %sometimes,
define void @smul_reaches_upper_end(i8 %x) {
  %given = icmp sge i8 %x, -32
  call void @llvm.assume(i1 %given)
  %given2 = icmp sle i8 %x, 32
  call void @llvm.assume(i1 %given2)
  %fits = call {i8, i1} @llvm.smul.with.overflow.i8(i8 %x, i8 3)
  %never = extractvalue {i8, i1} %fits, 1
  br i1 %never, label %fail, label %passed
passed:
  %wraps = call {i8, i1} @llvm.smul.with.overflow.i8(i8 %x, i8 4)
  ; It fails for %x = 32.
  %sometimes = extractvalue {i8, i1} %wraps, 1
  br i1 %sometimes, label %fail, label %passed2
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@smul_reaches_lower_end(
; CHECK: br i1 %sometimes,
define void @smul_reaches_lower_end(i8 %x) {
  %given = icmp sge i8 %x, -43
  call void @llvm.assume(i1 %given)
  %given2 = icmp sle i8 %x, 0
  call void @llvm.assume(i1 %given2)
  %fits = call {i8, i1} @llvm.smul.with.overflow.i8(i8 %x, i8 2)
  %never = extractvalue {i8, i1} %fits, 1
  br i1 %never, label %fail, label %passed
passed:
  %wraps = call {i8, i1} @llvm.smul.with.overflow.i8(i8 %x, i8 3)
  ; It fails for %x = -43.
  %sometimes = extractvalue {i8, i1} %wraps, 1
  br i1 %sometimes, label %fail, label %passed2
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@smul_by_minus_one(
; CHECK: br i1 %sometimes,
define void @smul_by_minus_one(i8 %x) {
  %fits = call {i8, i1} @llvm.smul.with.overflow.i8(i8 %x, i8 1)
  %never = extractvalue {i8, i1} %fits, 1
  br i1 %never, label %fail, label %passed
passed:
  %wraps = call {i8, i1} @llvm.smul.with.overflow.i8(i8 %x, i8 -1)
  ; It fails for %x = -128.
  %sometimes = extractvalue {i8, i1} %wraps, 1
  br i1 %sometimes, label %fail, label %passed2
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@after_uadd(
; CHECK: br i1 %sometimes,
define void @after_uadd(i8 %x) {
  %pair = call {i8, i1} @llvm.uadd.with.overflow.i8(i8 %x, i8 1)
  %wraps = extractvalue {i8, i1} %pair, 1
  br i1 %wraps, label %done, label %fits
fits:
  %result = extractvalue {i8, i1} %pair, 0
  %always = icmp ugt i8 %result, %x
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 127.
  %sometimes = icmp sgt i8 %result, %x
  br i1 %sometimes, label %done, label %fail
done:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@after_sadd(
; CHECK: br i1 %sometimes,
define void @after_sadd(i8 %x) {
  %pair = call {i8, i1} @llvm.sadd.with.overflow.i8(i8 %x, i8 1)
  %wraps = extractvalue {i8, i1} %pair, 1
  br i1 %wraps, label %done, label %fits
fits:
  %result = extractvalue {i8, i1} %pair, 0
  %always = icmp sgt i8 %result, %x
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 255.
  %sometimes = icmp ugt i8 %result, %x
  br i1 %sometimes, label %done, label %fail
done:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@after_usub(
; CHECK: br i1 %sometimes,
define void @after_usub(i8 %x) {
  %pair = call {i8, i1} @llvm.usub.with.overflow.i8(i8 %x, i8 1)
  %wraps = extractvalue {i8, i1} %pair, 1
  br i1 %wraps, label %done, label %fits
fits:
  %result = extractvalue {i8, i1} %pair, 0
  %always = icmp ult i8 %result, %x
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = -128.
  %sometimes = icmp slt i8 %result, %x
  br i1 %sometimes, label %done, label %fail
done:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@after_ssub(
; CHECK: br i1 %sometimes,
define void @after_ssub(i8 %x) {
  %pair = call {i8, i1} @llvm.ssub.with.overflow.i8(i8 %x, i8 1)
  %wraps = extractvalue {i8, i1} %pair, 1
  br i1 %wraps, label %done, label %fits
fits:
  %result = extractvalue {i8, i1} %pair, 0
  %always = icmp slt i8 %result, %x
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 0.
  %sometimes = icmp ult i8 %result, %x
  br i1 %sometimes, label %done, label %fail
done:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@after_umul(
; CHECK: br i1 %sometimes,
define void @after_umul(i8 %x) {
  %pair = call {i8, i1} @llvm.umul.with.overflow.i8(i8 %x, i8 3)
  %wraps = extractvalue {i8, i1} %pair, 1
  br i1 %wraps, label %done, label %fits
fits:
  %result = extractvalue {i8, i1} %pair, 0
  %always = icmp uge i8 %result, %x
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 0.
  %sometimes = icmp ugt i8 %result, %x
  br i1 %sometimes, label %done, label %fail
done:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@overflow_is_not_tested(
; CHECK: br i1 %sometimes,
define void @overflow_is_not_tested(i8 %x) {
  %pair = call {i8, i1} @llvm.uadd.with.overflow.i8(i8 %x, i8 1)
  %result = extractvalue {i8, i1} %pair, 0
  ; It fails for %x = 255.
  %sometimes = icmp ugt i8 %result, %x
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@without_carry(
; CHECK: br i1 %sometimes,
define void @without_carry(i8 %x, i8 %y) {
  %given = icmp uge i8 %x, 100
  call void @llvm.assume(i1 %given)
  %sum = add i8 %x, %y
  %given2 = icmp uge i8 %sum, %x
  call void @llvm.assume(i1 %given2)
  %always = icmp ule i8 %y, 155
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 100 and %y = 155.
  %sometimes = icmp ult i8 %y, 155
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@with_carry(
; CHECK: br i1 %sometimes,
define void @with_carry(i8 %x, i8 %y) {
  %given = icmp uge i8 %x, 100
  call void @llvm.assume(i1 %given)
  %sum = add i8 %x, %y
  %given2 = icmp ult i8 %sum, %x
  call void @llvm.assume(i1 %given2)
  ; It fails for %x = 100 and %y = 156.
  %sometimes = icmp ule i8 %y, 155
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@sum_above_no_operand(
; CHECK: br i1 %sometimes,
define void @sum_above_no_operand(i8 %x, i8 %y, i8 %z) {
  %given = icmp uge i8 %x, 100
  call void @llvm.assume(i1 %given)
  %sum = add i8 %x, %y
  %given2 = icmp uge i8 %sum, %z
  call void @llvm.assume(i1 %given2)
  ; It fails for %x = 100, %y = 156 and %z = 0.
  %sometimes = icmp ule i8 %y, 155
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@signed_test_is_no_carry_test(
; CHECK: br i1 %sometimes,
define void @signed_test_is_no_carry_test(i8 %x, i8 %y) {
  %given = icmp uge i8 %x, 100
  call void @llvm.assume(i1 %given)
  %sum = add i8 %x, %y
  %given2 = icmp sge i8 %sum, %x
  call void @llvm.assume(i1 %given2)
  ; It fails for %x = 128 and %y = 156.
  %sometimes = icmp ule i8 %y, 155
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}
