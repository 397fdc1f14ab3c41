; A flag counts only in its own reading, and only where its value is known not to be poison.
; Each check of `%sometimes` can fail and must stay. Its neighbour `%always` must be folded.
; `%plain` comes from an intrinsic, since a second `add` would be merged with `%flagged` and take
; its flag away.
; GUARDS: flag-has-signedness flagged-constant address-index-is-wide operator-hides-poison
; GUARDS: defined-arm select-hides-poison extension-is-nneg
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning: --implicit-check-not='br i1 %{{always|never}}'
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

declare void @fail() noreturn

; CHECK-LABEL: define {{.*}}@add_nuw(
; CHECK: br i1 %sometimes,
define void @add_nuw(i8 %x) {
  %next = add nuw i8 %x, 1
  %always = icmp ugt i8 %next, %x
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 127.
  %sometimes = icmp sgt i8 %next, %x
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@add_nsw(
; CHECK: br i1 %sometimes,
define void @add_nsw(i8 %x) {
  %next = add nsw i8 %x, 1
  %always = icmp sgt i8 %next, %x
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 255.
  %sometimes = icmp ugt i8 %next, %x
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@add_nuw_of_large_constant(
; CHECK: br i1 %sometimes,
; CHECK: br i1 %sometimes2,
define void @add_nuw_of_large_constant(i8 %x) {
  %sum = add nuw i8 %x, 200
  %always = icmp uge i8 %sum, 200
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 55.
  %sometimes = icmp ult i8 %sum, 255
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ; It fails for %x = 0.
  %sometimes2 = icmp ugt i8 %sum, 200
  br i1 %sometimes2, label %passed3, label %fail
passed3:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@sub_nuw(
; CHECK: br i1 %sometimes,
define void @sub_nuw(i8 %x) {
  %previous = sub nuw i8 %x, 1
  %always = icmp ult i8 %previous, %x
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = -128.
  %sometimes = icmp slt i8 %previous, %x
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@sub_nsw(
; CHECK: br i1 %sometimes,
define void @sub_nsw(i8 %x) {
  %previous = sub nsw i8 %x, 1
  %always = icmp slt i8 %previous, %x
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

; CHECK-LABEL: define {{.*}}@sub_nsw_of_least_number(
; CHECK: br i1 %sometimes,
define void @sub_nsw_of_least_number(i8 %x) {
  %difference = sub nsw i8 %x, -128
  %always = icmp sge i8 %difference, 0
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = -128.
  %sometimes = icmp sgt i8 %difference, 0
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@mul_nuw(
; CHECK: br i1 %sometimes,
define void @mul_nuw(i8 %x) {
  %product = mul nuw i8 %x, 3
  %always = icmp uge i8 %product, %x
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 0.
  %sometimes = icmp ugt i8 %product, %x
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@mul_nsw_by_minus_one(
; CHECK: br i1 %sometimes,
define void @mul_nsw_by_minus_one(i8 %x) {
  %given = icmp sle i8 %x, 0
  call void @llvm.assume(i1 %given)
  %negated = mul nsw i8 %x, -1
  %always = icmp sge i8 %negated, 0
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 0.
  %sometimes = icmp sgt i8 %negated, 0
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@shl_nuw(
; CHECK: br i1 %sometimes,
define void @shl_nuw(i8 %x) {
  %given = icmp ule i8 %x, 64
  call void @llvm.assume(i1 %given)
  %twice = shl nuw i8 %x, 1
  %always = icmp uge i8 %twice, %x
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 64.
  %sometimes = icmp sge i8 %twice, 0
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; The factor is 128, although those bits are -128 as a signed number.
; CHECK-LABEL: define {{.*}}@shl_nsw_into_sign(
; CHECK: br i1 %sometimes,
define void @shl_nsw_into_sign(i8 %x) {
  %given = icmp sle i8 %x, 0
  call void @llvm.assume(i1 %given)
  %shifted = shl nsw i8 %x, 7
  %always = icmp sle i8 %shifted, 0
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = -1.
  %sometimes = icmp sge i8 %shifted, 0
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@or_disjoint(
define void @or_disjoint(i8 %x) {
  %sum = or disjoint i8 %x, 1
  %always = icmp ugt i8 %sum, %x
  br i1 %always, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@or_not_disjoint(
; CHECK: br i1 %sometimes,
define void @or_not_disjoint(i8 %x) {
  %odd = or i8 %x, 1
  ; It fails for %x = 1.
  %sometimes = icmp ugt i8 %odd, %x
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@or_disjoint_with_sign(
; CHECK: br i1 %sometimes,
define void @or_disjoint_with_sign(i8 %x) {
  %sum = or disjoint i8 %x, -128
  %always = icmp slt i8 %sum, %x
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 0.
  %sometimes = icmp sgt i8 %sum, -128
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@trunc_nuw(
; CHECK: br i1 %sometimes,
define void @trunc_nuw(i16 %x) {
  %given = icmp uge i16 %x, 1
  call void @llvm.assume(i1 %given)
  %low = trunc nuw i16 %x to i8
  %always = icmp uge i8 %low, 1
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 128.
  %sometimes = icmp sge i8 %low, 1
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@trunc_nsw(
; CHECK: br i1 %sometimes,
define void @trunc_nsw(i16 %x) {
  %given = icmp sge i16 %x, -1
  call void @llvm.assume(i1 %given)
  %low = trunc nsw i16 %x to i8
  %always = icmp sge i8 %low, -1
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = -1.
  %sometimes = icmp ule i8 %low, 127
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@zext_nneg(
; CHECK: br i1 %sometimes,
define void @zext_nneg(i8 %x) {
  %given = icmp sle i8 %x, 10
  call void @llvm.assume(i1 %given)
  %wide = zext nneg i8 %x to i16
  %always = icmp ule i16 %wide, 10
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 10.
  %sometimes = icmp ult i16 %wide, 10
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@zext_without_nneg(
; CHECK: br i1 %sometimes,
define void @zext_without_nneg(i8 %x) {
  %given = icmp sle i8 %x, 10
  call void @llvm.assume(i1 %given)
  %wide = zext i8 %x to i16
  ; It fails for %x = -1.
  %sometimes = icmp ule i16 %wide, 10
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@lshr_exact(
; CHECK: br i1 %sometimes,
define void @lshr_exact(i8 %x) {
  %given = icmp uge i8 %x, 1
  call void @llvm.assume(i1 %given)
  %half = lshr exact i8 %x, 1
  %always = icmp uge i8 %half, 1
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 2.
  %sometimes = icmp ugt i8 %half, 1
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@lshr_not_exact(
; CHECK: br i1 %sometimes,
define void @lshr_not_exact(i8 %x) {
  %given = icmp uge i8 %x, 1
  call void @llvm.assume(i1 %given)
  %half = lshr i8 %x, 1
  ; It fails for %x = 1.
  %sometimes = icmp uge i8 %half, 1
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@sdiv_exact(
; CHECK: br i1 %sometimes,
define void @sdiv_exact(i8 %x) {
  %given = icmp slt i8 %x, 0
  call void @llvm.assume(i1 %given)
  %third = sdiv exact i8 %x, 3
  %always = icmp slt i8 %third, 0
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = -3.
  %sometimes = icmp slt i8 %third, -1
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@address_nuw(
; CHECK: br i1 %sometimes,
define void @address_nuw(ptr %p, i64 %i) {
  %element = getelementptr nuw i32, ptr %p, i64 %i
  %always = icmp uge ptr %element, %p
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %p = 16 and %i = 0.
  %sometimes = icmp ugt ptr %element, %p
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@address_without_flag(
; CHECK: br i1 %sometimes,
define void @address_without_flag(ptr %p) {
  %next = getelementptr i8, ptr %p, i64 1
  ; It fails for %p = -1.
  %sometimes = icmp ugt ptr %next, %p
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@address_inbounds_from_zero(
define void @address_inbounds_from_zero(ptr %p, i64 %i) {
  %given = icmp sge i64 %i, 0
  call void @llvm.assume(i1 %given)
  %element = getelementptr inbounds i32, ptr %p, i64 %i
  %always = icmp uge ptr %element, %p
  br i1 %always, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@address_inbounds_from_minus_one(
; CHECK: br i1 %sometimes,
define void @address_inbounds_from_minus_one(ptr %p, i64 %i) {
  %given = icmp sge i64 %i, -1
  call void @llvm.assume(i1 %given)
  %element = getelementptr inbounds i32, ptr %p, i64 %i
  ; It fails for %p = 16 and %i = -1.
  %sometimes = icmp uge ptr %element, %p
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@address_is_scaled(
; CHECK: br i1 %sometimes,
define void @address_is_scaled(ptr %p, i64 %i) {
  %given = icmp sle i64 %i, 9
  call void @llvm.assume(i1 %given)
  %element = getelementptr inbounds i32, ptr %p, i64 %i
  %last = getelementptr inbounds i8, ptr %p, i64 36
  %always = icmp ule ptr %element, %last
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %p = 16 and %i = 9.
  %sometimes = icmp ult ptr %element, %last
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@address_is_not_signed(
; CHECK: br i1 %sometimes,
define void @address_is_not_signed(ptr %p) {
  %next = getelementptr nusw i8, ptr %p, i64 1
  %always = icmp ugt ptr %next, %p
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %p = 9223372036854775807.
  %sometimes = icmp sgt ptr %next, %p
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@address_nuw_with_wide_index(
define void @address_nuw_with_wide_index(ptr %p, i8 %i) {
  %wide = zext i8 %i to i64
  %element = getelementptr nuw i8, ptr %p, i64 %wide
  %last = getelementptr nuw i8, ptr %p, i64 255
  %always = icmp ule ptr %element, %last
  br i1 %always, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; The index is sign-extended in spite of `nuw`.
; CHECK-LABEL: define {{.*}}@address_nuw_with_narrow_index(
; CHECK: br i1 %sometimes,
define void @address_nuw_with_narrow_index(ptr %p, i8 %i) {
  %element = getelementptr nuw i8, ptr %p, i8 %i
  %last = getelementptr nuw i8, ptr %p, i64 255
  ; It fails for %p = 0 and %i = -1.
  %sometimes = icmp ule ptr %element, %last
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@flag_on_tested_twin(
define void @flag_on_tested_twin(i8 %x) {
  %flagged = add nuw i8 %x, 1
  %given = icmp ne i8 %flagged, 7
  call void @llvm.assume(i1 %given)
  %sum = call {i8, i1} @llvm.uadd.with.overflow.i8(i8 %x, i8 1)
  %plain = extractvalue {i8, i1} %sum, 0
  %always = icmp ugt i8 %plain, %x
  br i1 %always, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@flag_on_untested_twin(
; CHECK: br i1 %sometimes,
define i8 @flag_on_untested_twin(i8 %x) {
  %flagged = add nuw i8 %x, 1
  %sum = call {i8, i1} @llvm.uadd.with.overflow.i8(i8 %x, i8 1)
  %plain = extractvalue {i8, i1} %sum, 0
  ; It fails for %x = 255.
  %sometimes = icmp ugt i8 %plain, %x
  br i1 %sometimes, label %passed, label %fail
passed:
  ret i8 %flagged
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@flag_on_arm_not_taken(
; CHECK: br i1 %sometimes,
define void @flag_on_arm_not_taken(i8 %x, i1 %c) {
  %flagged = add nuw i8 %x, 1
  %sum = call {i8, i1} @llvm.uadd.with.overflow.i8(i8 %x, i8 1)
  %plain = extractvalue {i8, i1} %sum, 0
  %next = select i1 %c, i8 %flagged, i8 %plain
  ; It fails for %x = 255 and %c = 0.
  %sometimes = icmp ugt i8 %next, %x
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@flag_on_arm_taken(
define void @flag_on_arm_taken(i8 %x, i1 %c) {
  %flagged = add nuw i8 %x, 1
  %other = or i8 %flagged, %x
  %chosen = select i1 %c, i8 %flagged, i8 %other
  %always = icmp uge i8 %chosen, %x
  br i1 %always, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@flag_on_other_arm(
; CHECK: br i1 %sometimes,
define void @flag_on_other_arm(i8 %x, i1 %c) {
  %flagged = add nuw i8 %x, 1
  %other = or i8 %flagged, %x
  %sum = call {i8, i1} @llvm.uadd.with.overflow.i8(i8 %x, i8 1)
  %plain = extractvalue {i8, i1} %sum, 0
  %chosen = select i1 %c, i8 %plain, i8 %other
  ; It fails for %x = 255 and %c = 1.
  %sometimes = icmp uge i8 %chosen, %x
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@flag_behind_freeze(
; CHECK: br i1 %sometimes,
define void @flag_behind_freeze(i8 %x) {
  %flagged = add nuw i8 %x, 1
  %frozen = freeze i8 %flagged
  %sum = call {i8, i1} @llvm.uadd.with.overflow.i8(i8 %x, i8 1)
  %plain = extractvalue {i8, i1} %sum, 0
  %given = icmp ule i8 %plain, %frozen
  call void @llvm.assume(i1 %given)
  ; It fails for %x = 255.
  %sometimes = icmp ugt i8 %plain, %x
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; It fails for %x = 255.
; CHECK-LABEL: define {{.*}}@flag_in_other_lane(
; CHECK: br i1 %sometimes,
define void @flag_in_other_lane(i8 %x, <2 x i8> %v) {
  %flagged = add nuw i8 %x, 1
  %vector = insertelement <2 x i8> %v, i8 %flagged, i32 0
  %second = extractelement <2 x i8> %vector, i32 1
  %sum = call {i8, i1} @llvm.uadd.with.overflow.i8(i8 %x, i8 1)
  %plain = extractvalue {i8, i1} %sum, 0
  %given = icmp ule i8 %plain, %second
  call void @llvm.assume(i1 %given)
  %sometimes = icmp ugt i8 %plain, %x
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}
