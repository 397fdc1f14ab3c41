; What a test says of its operands, and where it says so.
; Each check of `%sometimes` can fail and must stay. Its neighbour `%always` must be folded.
; GUARDS: both-bounds premise-comes-earlier premise-dominates interval-wraps unequal-and-in-order
; GUARDS: low-bits-agree distance-is-exact distance-has-all-bits
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning: --implicit-check-not='br i1 %{{always|never}}'
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

declare void @fail() noreturn
declare void @use(i1)

; CHECK-LABEL: define {{.*}}@chain_of_tests(
; CHECK: br i1 %sometimes,
define void @chain_of_tests(i8 %x, i8 %y, i8 %z) {
  %given = icmp ule i8 %x, %y
  call void @llvm.assume(i1 %given)
  %given2 = icmp ule i8 %y, %z
  call void @llvm.assume(i1 %given2)
  %always = icmp ule i8 %x, %z
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 1, %y = 1 and %z = 1.
  %sometimes = icmp ult i8 %x, %z
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@equal_by_both_bounds(
define void @equal_by_both_bounds(i8 %x, i8 %y) {
  %given = icmp uge i8 %x, %y
  call void @llvm.assume(i1 %given)
  %given2 = icmp ule i8 %x, %y
  call void @llvm.assume(i1 %given2)
  %always = icmp eq i8 %x, %y
  br i1 %always, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@only_lower_bound(
; CHECK: br i1 %sometimes,
define void @only_lower_bound(i8 %x, i8 %y) {
  %given = icmp uge i8 %x, %y
  call void @llvm.assume(i1 %given)
  ; It fails for %x = 1 and %y = 0.
  %sometimes = icmp eq i8 %x, %y
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@only_upper_bound(
; CHECK: br i1 %sometimes,
define void @only_upper_bound(i8 %x, i8 %y) {
  %given = icmp ule i8 %x, %y
  call void @llvm.assume(i1 %given)
  ; It fails for %x = 0 and %y = 1.
  %sometimes = icmp eq i8 %x, %y
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; `@use` may exit, and it sees false for %x = 10.
; CHECK-LABEL: define {{.*}}@assumed_later(
; CHECK: @use(i1 %sometimes)
define void @assumed_later(i8 %x) {
  %sometimes = icmp ult i8 %x, 10
  call void @use(i1 %sometimes)
  %given = icmp ult i8 %x, 5
  call void @llvm.assume(i1 %given)
  br i1 %sometimes, label %next, label %fail
next:
  %always = icmp ult i8 %x, 9
  br i1 %always, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@tested_on_one_way(
; CHECK: br i1 %sometimes,
define void @tested_on_one_way(i8 %x, i1 %c) {
  br i1 %c, label %side, label %join
side:
  %given = icmp ult i8 %x, 5
  call void @llvm.assume(i1 %given)
  %always = icmp ult i8 %x, 10
  br i1 %always, label %join, label %fail
join:
  ; It fails for %x = 10 and %c = 0.
  %sometimes = icmp ult i8 %x, 10
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@interval_is_tested(
; CHECK: br i1 %sometimes,
; CHECK: br i1 %sometimes2,
define void @interval_is_tested(i8 %x) {
  %offset = add i8 %x, -3
  %given = icmp ult i8 %offset, 5
  call void @llvm.assume(i1 %given)
  %always = icmp uge i8 %x, 3
  br i1 %always, label %passed, label %fail
passed:
  %always2 = icmp ule i8 %x, 7
  br i1 %always2, label %passed2, label %fail
passed2:
  ; It fails for %x = 3.
  %sometimes = icmp ugt i8 %x, 3
  br i1 %sometimes, label %passed3, label %fail
passed3:
  ; It fails for %x = 7.
  %sometimes2 = icmp ult i8 %x, 7
  br i1 %sometimes2, label %passed4, label %fail
passed4:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@interval_is_checked(
; CHECK: br i1 %sometimes,
; CHECK: br i1 %sometimes2,
define void @interval_is_checked(i8 %x) {
  %given = icmp uge i8 %x, 3
  call void @llvm.assume(i1 %given)
  %given2 = icmp ule i8 %x, 7
  call void @llvm.assume(i1 %given2)
  %offset = add i8 %x, -3
  %always = icmp ult i8 %offset, 5
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 7.
  %sometimes = icmp ult i8 %offset, 4
  br i1 %sometimes, label %passed2, label %fail
passed2:
  %shifted = add i8 %x, -4
  ; It fails for %x = 3.
  %sometimes2 = icmp ult i8 %shifted, 5
  br i1 %sometimes2, label %passed3, label %fail
passed3:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@interval_reaches_unsigned_end(
define void @interval_reaches_unsigned_end(i8 %x) {
  %offset = add i8 %x, -250
  %given = icmp ult i8 %offset, 6
  call void @llvm.assume(i1 %given)
  %always = icmp uge i8 %x, 250
  br i1 %always, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@interval_passes_unsigned_end(
; CHECK: br i1 %sometimes,
define void @interval_passes_unsigned_end(i8 %x) {
  %offset = add i8 %x, -250
  %given = icmp ult i8 %offset, 7
  call void @llvm.assume(i1 %given)
  ; It fails for %x = 0.
  %sometimes = icmp uge i8 %x, 250
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@interval_reaches_signed_end(
define void @interval_reaches_signed_end(i8 %x) {
  %offset = add i8 %x, -120
  %given = icmp ult i8 %offset, 8
  call void @llvm.assume(i1 %given)
  %always = icmp sge i8 %x, 120
  br i1 %always, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@interval_passes_signed_end(
; CHECK: br i1 %sometimes,
define void @interval_passes_signed_end(i8 %x) {
  %offset = add i8 %x, -120
  %given = icmp ult i8 %offset, 9
  call void @llvm.assume(i1 %given)
  ; It fails for %x = -128.
  %sometimes = icmp sge i8 %x, 120
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@outside_interval(
; CHECK: br i1 %sometimes,
define void @outside_interval(i8 %x) {
  %offset = add i8 %x, -128
  %given = icmp uge i8 %offset, 125
  call void @llvm.assume(i1 %given)
  %always = icmp sge i8 %x, -3
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = -3.
  %sometimes = icmp sgt i8 %x, -3
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@unequal_to_least_number(
; CHECK: br i1 %sometimes,
define void @unequal_to_least_number(i8 %x) {
  %given = icmp ne i8 %x, -128
  call void @llvm.assume(i1 %given)
  %always = icmp sge i8 %x, -127
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = -127.
  %sometimes = icmp sgt i8 %x, -127
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@unequal_to_inner_number(
; CHECK: br i1 %sometimes,
define void @unequal_to_inner_number(i8 %x) {
  %given = icmp ne i8 %x, 1
  call void @llvm.assume(i1 %given)
  ; It fails for %x = 0.
  %sometimes = icmp ugt i8 %x, 1
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@unequal_is_checked(
; CHECK: br i1 %sometimes,
define void @unequal_is_checked(i8 %x, i8 %n) {
  %given = icmp ult i8 %x, %n
  call void @llvm.assume(i1 %given)
  %always = icmp ne i8 %x, 255
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 254 and %n = 255.
  %sometimes = icmp ne i8 %x, 254
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@unequal_and_in_order(
; CHECK: br i1 %sometimes,
define void @unequal_and_in_order(i8 %x, i8 %y) {
  %given = icmp ne i8 %x, %y
  call void @llvm.assume(i1 %given)
  %given2 = icmp ule i8 %x, %y
  call void @llvm.assume(i1 %given2)
  %always = icmp ult i8 %x, %y
  br i1 %always, label %passed, label %fail
passed:
  %next = add i8 %x, 1
  ; It fails for %x = 0 and %y = 1.
  %sometimes = icmp ult i8 %next, %y
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@unequal_in_any_order(
; CHECK: br i1 %sometimes,
define void @unequal_in_any_order(i8 %x, i8 %y) {
  %given = icmp ne i8 %x, %y
  call void @llvm.assume(i1 %given)
  ; It fails for %x = 1 and %y = 0.
  %sometimes = icmp ult i8 %x, %y
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@unequal_by_whole_elements(
; CHECK: br i1 %sometimes,
define void @unequal_by_whole_elements(ptr %p, i64 %n) {
  %end = getelementptr inbounds i32, ptr %p, i64 %n
  %second = getelementptr inbounds i8, ptr %p, i64 4
  %given = icmp ule ptr %second, %end
  call void @llvm.assume(i1 %given)
  %given2 = icmp ne ptr %second, %end
  call void @llvm.assume(i1 %given2)
  %third = getelementptr inbounds i8, ptr %p, i64 8
  %always = icmp ule ptr %third, %end
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %p = 16 and %n = 2.
  %sometimes = icmp ult ptr %third, %end
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@unequal_by_half_elements(
; CHECK: br i1 %sometimes,
define void @unequal_by_half_elements(ptr %p, i64 %n) {
  %end = getelementptr inbounds i16, ptr %p, i64 %n
  %second = getelementptr inbounds i8, ptr %p, i64 4
  %given = icmp ule ptr %second, %end
  call void @llvm.assume(i1 %given)
  %given2 = icmp ne ptr %second, %end
  call void @llvm.assume(i1 %given2)
  %third = getelementptr inbounds i8, ptr %p, i64 8
  ; It fails for %p = 16 and %n = 3.
  %sometimes = icmp ule ptr %third, %end
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@unequal_by_bytes(
; CHECK: br i1 %sometimes,
define void @unequal_by_bytes(ptr %p, ptr %end) {
  %second = getelementptr inbounds i8, ptr %p, i64 4
  %given = icmp ule ptr %second, %end
  call void @llvm.assume(i1 %given)
  %given2 = icmp ne ptr %second, %end
  call void @llvm.assume(i1 %given2)
  %third = getelementptr inbounds i8, ptr %p, i64 8
  ; It fails for %p = 16 and %end = 23.
  %sometimes = icmp ule ptr %third, %end
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@exact_part_of_distance(
; CHECK: br i1 %sometimes,
define void @exact_part_of_distance(i8 %x, i8 %y) {
  %given = icmp ne i8 %x, %y
  call void @llvm.assume(i1 %given)
  %distance = sub i8 %x, %y
  %count = ashr exact i8 %distance, 2
  %always = icmp ne i8 %count, 0
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 4 and %y = 0.
  %sometimes = icmp ugt i8 %count, 1
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@rounded_part_of_distance(
; CHECK: br i1 %sometimes,
define void @rounded_part_of_distance(i8 %x, i8 %y) {
  %given = icmp ne i8 %x, %y
  call void @llvm.assume(i1 %given)
  %distance = sub i8 %x, %y
  %count = ashr i8 %distance, 2
  ; It fails for %x = 3 and %y = 0.
  %sometimes = icmp ne i8 %count, 0
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@distance_of_addresses(
; CHECK: br i1 %sometimes,
define void @distance_of_addresses(ptr %begin, ptr %end) {
  %given = icmp ne ptr %begin, %end
  call void @llvm.assume(i1 %given)
  %first = ptrtoint ptr %begin to i64
  %last = ptrtoint ptr %end to i64
  %distance = sub i64 %last, %first
  %always = icmp ne i64 %distance, 0
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %begin = 16 and %end = 17.
  %sometimes = icmp ugt i64 %distance, 1
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@distance_of_low_bits(
; CHECK: br i1 %sometimes,
define void @distance_of_low_bits(ptr %begin, ptr %end) {
  %given = icmp ne ptr %begin, %end
  call void @llvm.assume(i1 %given)
  %first = ptrtoint ptr %begin to i8
  %last = ptrtoint ptr %end to i8
  %distance = sub i8 %last, %first
  ; It fails for %begin = 16 and %end = 272.
  %sometimes = icmp ne i8 %distance, 0
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}
