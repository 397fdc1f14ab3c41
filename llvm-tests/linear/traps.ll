; Linear equalities that do not hold, or do not license a rewrite.
;
; Hashes follow only the calls from outside a recursion. So the functions with `%left` and `%right`
; are entered with equal values and call themselves with others, and it is the proof that must fail.
; GUARDS: narrow-index zext-high-bits masked-bits or-is-disjoint xor-is-not
; GUARDS: shift-is-exact exact-shift-width exact-shift-factor
; GUARDS: linear-rollback partner-operands linear-same-condition difference-is-constant
; GUARDS: difference-decides-equality constant-for-address pointer-is-address
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target datalayout = "e-p:64:64-p1:64:64:64:32-p2:64:64-i64:64-ni:2"

declare i1 @coin()
declare void @use(...)

; CHECK-LABEL: define {{.*}}@ordering_may_wrap(
; CHECK: ret i1 %same
define i1 @ordering_may_wrap(i8 %x) {
  %next = add i8 %x, 1
  %same = icmp ule i8 %x, %next
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@each_undef_is_new(
; CHECK: ret i1 %same
define i1 @each_undef_is_new() {
  %next = add i8 undef, 1
  %same = icmp eq i8 %next, undef
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@each_freeze_is_new(
; CHECK: ret i1 %same
define i1 @each_freeze_is_new(i8 %x) {
  %a = freeze i8 %x
  call void (...) @use(i8 %a)
  %next = add i8 %x, 1
  %same = icmp eq i8 %a, %next
  ret i1 %same
}

; It is null in bits, but may lead back to its object.
; CHECK-LABEL: define {{.*}}@pointer_keeps_its_provenance(
; CHECK: ret ptr %low
define ptr @pointer_keeps_its_provenance(ptr %p) {
  %address = ptrtoint ptr %p to i64
  %negated = sub i64 0, %address
  %low = getelementptr i8, ptr %p, i64 %negated
  ret ptr %low
}

; CHECK-LABEL: define {{.*}}@wider_than_a_number(
; CHECK: ret i1 %same
define i1 @wider_than_a_number(i128 %x) {
  %far = add i128 %x, 18446744073709551616
  %same = icmp eq i128 %far, %x
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@index_is_narrower_than_pointer(
; CHECK: ret i1 %same
define i1 @index_is_narrower_than_pointer(ptr addrspace(1) %p) {
  %far = getelementptr i8, ptr addrspace(1) %p, i64 1
  %a = ptrtoint ptr addrspace(1) %p to i64
  %b = ptrtoint ptr addrspace(1) %far to i64
  %bytes = sub i64 %b, %a
  %same = icmp eq i64 %bytes, 1
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@pointer_is_not_integral(
; CHECK: ret i1 %same
define i1 @pointer_is_not_integral(ptr addrspace(2) %p) {
  %far = getelementptr i8, ptr addrspace(2) %p, i64 1
  %a = ptrtoint ptr addrspace(2) %p to i64
  %b = ptrtoint ptr addrspace(2) %far to i64
  %same = icmp eq i64 %a, %b
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@or_may_overlap(
; CHECK: ret i1 %same
define i1 @or_may_overlap(i8 %x) {
  %set = or i8 %x, 1
  %same = icmp eq i8 %set, %x
  ret i1 %same
}

; Merging the twins leaves an `or` that is no sum.
; CHECK-LABEL: define {{.*}}@twin_takes_the_flag_away(
; CHECK: ret i1 %same
define i1 @twin_takes_the_flag_away(i8 %x) {
  %promised = or disjoint i8 %x, 1
  call void (...) @use(i8 %promised)
  %set = or i8 %x, 1
  %same = icmp eq i8 %set, %x
  ret i1 %same
}

; %promised has the term of %plain, and is 1 unless it is poison.
; CHECK-LABEL: define {{.*}}@constant_rests_on_a_flag(
; CHECK: ret i1 %same
define internal i1 @constant_rests_on_a_flag(i8 %x, i8 %y) {
  %sum = or disjoint i8 %x, 1
  %promised = sub i8 %sum, %x
  call void (...) @use(i8 %promised)
  %set = or i8 %y, 1
  %plain = sub i8 %set, %y
  %same = icmp eq i8 %plain, 1
  ret i1 %same
}

define i1 @passes_one_byte_twice(i8 %x) {
  %same = call i1 @constant_rests_on_a_flag(i8 %x, i8 %x)
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@xor_with_other_bits(
; CHECK: ret i1 %same
define i1 @xor_with_other_bits(i8 %x) {
  %flipped = xor i8 %x, 3
  %low = mul i8 %x, 3
  %same = icmp eq i8 %flipped, %low
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@shift_is_not_exact(
; CHECK: ret i1 %same
define i1 @shift_is_not_exact(i8 %x) {
  %half = lshr i8 %x, 1
  %back = shl i8 %half, 1
  %same = icmp eq i8 %back, %x
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@factor_undoes_too_little(
; CHECK: ret i1 %same
define i1 @factor_undoes_too_little(i8 %x) {
  %quarter = lshr exact i8 %x, 2
  %half = shl i8 %quarter, 1
  %same = icmp eq i8 %half, 0
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@exact_shift_is_narrower(
; CHECK: ret i1 %same
define i1 @exact_shift_is_narrower(i9 %wide) {
  %x = trunc i9 %wide to i8
  %half = lshr exact i8 %x, 1
  %p = getelementptr i16, ptr null, i8 %half
  %address = ptrtoint ptr %p to i9
  %same = icmp eq i9 %address, %wide
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@differs_in_the_top_bit(
; CHECK: ret i1 %same
define internal i1 @differs_in_the_top_bit(i64 %left, i64 %right, i64 %x) {
  %next = add i64 %right, -9223372036854775808
  %c = call i1 @coin()
  br i1 %c, label %again, label %done
again:
  call i1 @differs_in_the_top_bit(i64 %left, i64 %next, i64 %x)
  br label %done
done:
  %same = icmp eq i64 %left, %right
  ret i1 %same
}

define void @enters_differs_in_the_top_bit(i64 %both, i64 %x) {
  call i1 @differs_in_the_top_bit(i64 %both, i64 %both, i64 %x)
  ret void
}

; CHECK-LABEL: define {{.*}}@operators_differ(
; CHECK: ret i1 %same
define internal i1 @operators_differ(i8 %left, i8 %right, i8 %x) {
  %a = udiv i8 %x, 3
  %b = urem i8 %x, 3
  %c = call i1 @coin()
  br i1 %c, label %again, label %done
again:
  call i1 @operators_differ(i8 %a, i8 %b, i8 %x)
  br label %done
done:
  %same = icmp eq i8 %left, %right
  ret i1 %same
}

define void @enters_operators_differ(i8 %both, i8 %x) {
  call i1 @operators_differ(i8 %both, i8 %both, i8 %x)
  ret void
}

; CHECK-LABEL: define {{.*}}@zext_may_wrap(
; CHECK: ret i1 %same
define internal i1 @zext_may_wrap(i16 %left, i16 %right, i8 %x) {
  %next = add i8 %x, 1
  %a = zext i8 %next to i16
  %wide = zext i8 %x to i16
  %b = add i16 %wide, 1
  %c = call i1 @coin()
  br i1 %c, label %again, label %done
again:
  call i1 @zext_may_wrap(i16 %a, i16 %b, i8 %x)
  br label %done
done:
  %same = icmp eq i16 %left, %right
  ret i1 %same
}

define void @enters_zext_may_wrap(i16 %both, i8 %x) {
  call i1 @zext_may_wrap(i16 %both, i16 %both, i8 %x)
  ret void
}

; CHECK-LABEL: define {{.*}}@sext_may_wrap(
; CHECK: ret i1 %same
define internal i1 @sext_may_wrap(i16 %left, i16 %right, i8 %x) {
  %next = add i8 %x, 1
  %a = sext i8 %next to i16
  %wide = sext i8 %x to i16
  %b = add i16 %wide, 1
  %c = call i1 @coin()
  br i1 %c, label %again, label %done
again:
  call i1 @sext_may_wrap(i16 %a, i16 %b, i8 %x)
  br label %done
done:
  %same = icmp eq i16 %left, %right
  ret i1 %same
}

define void @enters_sext_may_wrap(i16 %both, i8 %x) {
  call i1 @sext_may_wrap(i16 %both, i16 %both, i8 %x)
  ret void
}

; CHECK-LABEL: define {{.*}}@source_widths_differ(
; CHECK: ret i1 %same
define internal i1 @source_widths_differ(i16 %left, i16 %right, i16 %x) {
  %first = zext i16 %x to i32
  call void (...) @use(i32 %first)
  %low = trunc i16 %x to i8
  %a = zext i8 %low to i32
  %b = trunc i32 %a to i16
  %c = call i1 @coin()
  br i1 %c, label %again, label %done
again:
  call i1 @source_widths_differ(i16 %x, i16 %b, i16 %x)
  br label %done
done:
  %same = icmp eq i16 %left, %right
  ret i1 %same
}

define void @enters_source_widths_differ(i16 %both, i16 %x) {
  call i1 @source_widths_differ(i16 %both, i16 %both, i16 %x)
  ret void
}

; CHECK-LABEL: define {{.*}}@mask_clears_high_bits(
; CHECK: ret i1 %same
define internal i1 @mask_clears_high_bits(i8 %left, i8 %right, i8 %x) {
  %low = and i8 %x, 15
  %c = call i1 @coin()
  br i1 %c, label %again, label %done
again:
  call i1 @mask_clears_high_bits(i8 %x, i8 %low, i8 %x)
  br label %done
done:
  %same = icmp eq i8 %left, %right
  ret i1 %same
}

define void @enters_mask_clears_high_bits(i8 %both, i8 %x) {
  call i1 @mask_clears_high_bits(i8 %both, i8 %both, i8 %x)
  ret void
}

; CHECK-LABEL: define {{.*}}@shift_adds_high_bits(
; CHECK: ret i1 %same
define internal i1 @shift_adds_high_bits(i16 %left, i16 %right, i8 %x) {
  %packed = call i16 @in_high_byte(i8 %x)
  %a = ashr i16 %packed, 8
  %b = lshr i16 %packed, 8
  %c = call i1 @coin()
  br i1 %c, label %again, label %done
again:
  call i1 @shift_adds_high_bits(i16 %a, i16 %b, i8 %x)
  br label %done
done:
  %same = icmp eq i16 %left, %right
  ret i1 %same
}

define void @enters_shift_adds_high_bits(i16 %both, i8 %x) {
  call i1 @shift_adds_high_bits(i16 %both, i16 %both, i8 %x)
  ret void
}

define internal i16 @in_high_byte(i8 %x) {
  %wide = zext i8 %x to i16
  %placed = shl i16 %wide, 8
  ret i16 %placed
}

define internal i32 @overlaps(i8 %x, i16 %y) {
  %x.wide = zext i8 %x to i32
  %y.wide = zext i16 %y to i32
  %placed = shl i32 %x.wide, 8
  %both = or i32 %placed, %y.wide
  ret i32 %both
}

define internal i16 @clears_a_bit(i8 %x) {
  %packed = call i16 @in_high_byte(i8 %x)
  %cleared = and i16 %packed, -257
  ret i16 %cleared
}

; CHECK-LABEL: define {{.*}}@fields_overlap(
; CHECK: ret i1 %same
define i1 @fields_overlap(i8 %x, i16 %y) {
  %packed = call i32 @overlaps(i8 %x, i16 %y)
  %shifted = lshr i32 %packed, 8
  %field = trunc i32 %shifted to i8
  %same = icmp eq i8 %field, %x
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@field_is_masked_in_part(
; CHECK: ret i1 %same
define i1 @field_is_masked_in_part(i8 %x) {
  %packed = call i16 @clears_a_bit(i8 %x)
  %shifted = lshr i16 %packed, 8
  %field = trunc i16 %shifted to i8
  %same = icmp eq i8 %field, %x
  ret i1 %same
}

; The quotients look equal, and are assumed to be, but their operands are not. The second question
; must not find the goals of the first.
; CHECK-LABEL: define {{.*}}@assumption_fails(
; CHECK: @use(i1 %first, i1 %second)
define internal void @assumption_fails(i32 %left, i32 %right) {
  %a = udiv i32 %left, 3
  %b = udiv i32 %right, 3
  %b1 = add i32 %b, 1
  %b2 = add i32 %b, 2
  %first = icmp eq i32 %a, %b1
  %second = icmp eq i32 %a, %b2
  call void (...) @use(i1 %first, i1 %second)
  %next = add i32 %left, 3
  call void @assumption_fails(i32 %next, i32 %right)
  ret void
}

; Only the difference shows that %p is captured.
; CHECK-LABEL: define {{.*}}@difference_carries_an_address(
; CHECK: @use(i64 %bytes)
define internal void @difference_carries_an_address(ptr noalias %p, ptr %q) {
  %own = ptrtoint ptr %p to i64
  %other = ptrtoint ptr %q to i64
  %bytes = sub i64 %own, %other
  call void (...) @use(i64 %bytes)
  ret void
}

; CHECK-LABEL: define {{.*}}@selects_choose_apart(
; CHECK: ret i1 %same
define i1 @selects_choose_apart(i1 %c, i1 %d, i8 %x) {
  %a = select i1 %c, i8 %x, i8 5
  %next = add i8 %x, 1
  %b = select i1 %d, i8 %next, i8 6
  %same = icmp eq i8 %a, %b
  ret i1 %same
}

define void @enters(i32 %x, ptr %p) {
  call void @assumption_fails(i32 %x, i32 %x)
  call void @difference_carries_an_address(ptr %p, ptr %p)
  ret void
}
