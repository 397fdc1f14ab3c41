; Tests that do not decide what follows them.
; GUARDS: edge-dominates formula-of-function greatest-number fact-dominates fact-comes-earlier
; GUARDS: fact-of-conjunction claim-on-every-edge case-shares-default unify-only-integers
; GUARDS: unify-defined-load unify-well-defined unify-same-form
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning: --implicit-check-not='@use(i1 {{true|false}})'
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning: --implicit-check-not='@use(i1 {{true|false}})'
target triple = "x86_64-pc-linux-gnu"

declare void @use(i1)

; CHECK-LABEL: define {{.*}}@both_edges_to_one_block(
define void @both_edges_to_one_block(i32 %x) {
  %is_zero = icmp eq i32 %x, 0
  br i1 %is_zero, label %next, label %next
next:
  %is_not_zero = icmp ne i32 %x, 0
  call void @use(i1 %is_not_zero)
  ret void
}

; CHECK-LABEL: define {{.*}}@shared_cases(
define void @shared_cases(i32 %x) {
  switch i32 %x, label %other [i32 1, label %two_cases
                               i32 2, label %two_cases
                               i32 3, label %other]
two_cases:
  %is_one = icmp eq i32 %x, 1
  call void @use(i1 %is_one)
  ret void
other:
  %is_three = icmp eq i32 %x, 3
  call void @use(i1 %is_three)
  ret void
}

; CHECK-LABEL: define {{.*}}@another_way_in(
define void @another_way_in(i32 %x, i1 %c) {
  %is_zero = icmp eq i32 %x, 0
  br i1 %is_zero, label %join, label %side
side:
  br label %join
join:
  %is_not_zero = icmp ne i32 %x, 0
  call void @use(i1 %is_not_zero)
  ret void
}

; CHECK-LABEL: define {{.*}}@one_of_two(
define void @one_of_two(i32 %x, i1 %c) {
  %is_zero = icmp eq i32 %x, 0
  %both = and i1 %is_zero, %c
  br i1 %both, label %done, label %not_both
not_both:
  %is_not_zero = icmp ne i32 %x, 0
  call void @use(i1 %is_not_zero)
  %is_c = icmp ne i1 %c, false
  call void @use(i1 %is_c)
  ret void
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@assumed_later(
define void @assumed_later(i32 %x) {
  %is_not_zero = icmp ne i32 %x, 0
  call void @use(i1 %is_not_zero)
  %is_zero = icmp eq i32 %x, 0
  call void @llvm.assume(i1 %is_zero)
  ret void
}

; CHECK-LABEL: define {{.*}}@other_relations(
define void @other_relations(i8 %x, i8 %y) {
  %is_less = icmp slt i8 %x, %y
  call void @llvm.assume(i1 %is_less)
  %is_below = icmp ult i8 %x, %y
  call void @use(i1 %is_below)
  ret void
}

; 255 + 1 is 0, but `x > 255` is not the opposite of `x < 0`.
; CHECK-LABEL: define {{.*}}@greatest_bound(
; CHECK-NEXT: ret i1 false
define i1 @greatest_bound(i8 %x) {
  %is_greater = icmp ugt i8 %x, 255
  ret i1 %is_greater
}

; CHECK-LABEL: define {{.*}}@frozen_twice(
define void @frozen_twice(i32 %x, i32 %y) {
  %same = icmp eq i32 %x, %y
  call void @llvm.assume(i1 %same)
  %p = shl nuw i32 %x, 1
  %q = shl nuw i32 %y, 1
  %a = freeze i32 %p
  %b = freeze i32 %q
  %same_choice = icmp eq i32 %a, %b
  call void @use(i1 %same_choice)
  ret void
}

; The first trip satisfies the claim, and the edge back has tested the old value only.
; CHECK-LABEL: define {{.*}}@tested_last_time(
define void @tested_last_time(i32 %step) {
entry:
  br label %loop
loop:
  %i = phi i32 [0, %entry], [%next, %loop]
  %is_small = icmp ult i32 %i, 9
  call void @use(i1 %is_small)
  %next = add i32 %i, %step
  br i1 %is_small, label %loop, label %done
done:
  ret void
}

; A failed proof has assumed that %x stays 1, and on that has shown that %y does.
; CHECK-LABEL: define {{.*}}@assumed_in_vain(
define void @assumed_in_vain(i32 %other, i32 %way) {
entry:
  br label %loop
loop:
  %x = phi i32 [1, %entry], [%y, %first], [%other, %second]
  %y = phi i32 [1, %entry], [%x, %first], [1, %second]
  %x_is_small = icmp ult i32 %x, 2
  call void @use(i1 %x_is_small)
  %y_is_small = icmp ult i32 %y, 2
  call void @use(i1 %y_is_small)
  %c = call i1 @choose()
  br i1 %c, label %first, label %second
first:
  br label %loop
second:
  br label %loop
}

declare i1 @choose()

; CHECK-LABEL: define {{.*}}@equal_addresses(
; CHECK: icmp ult ptr %r, %q
; CHECK: load i32, ptr %q
define i32 @equal_addresses(ptr noundef %p, ptr noundef %q, ptr %r) {
  %first = icmp ugt ptr %r, %p
  call void @use(i1 %first)
  %same = icmp eq ptr %p, %q
  call void @llvm.assume(i1 %same)
  %second = icmp ult ptr %r, %q
  call void @use(i1 %second)
  %v = load i32, ptr %q
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@equal_but_poison(
; CHECK: icmp ule i32 %i, %b
define void @equal_but_poison(i32 noundef %x, i32 noundef %y, i32 %i) {
  %a = shl nuw i32 %x, 3
  %b = shl i32 %y, 3
  %is_less = icmp ult i32 %i, %a
  call void @use(i1 %is_less)
  %same = icmp eq i32 %x, %y
  call void @llvm.assume(i1 %same)
  %at_most = icmp ule i32 %i, %b
  call void @use(i1 %at_most)
  ret void
}

; The first load may be outside its range, although memory holds an equal value.
; CHECK-LABEL: define {{.*}}@equal_load_is_poison(
; CHECK: icmp ule i32 %i, %y
define void @equal_load_is_poison(ptr %p, i32 %i) {
  %narrow = load i32, ptr %p, !range !{i32 0, i32 4}
  %x = load i32, ptr %p
  %is_less = icmp ult i32 %i, %narrow
  call void @use(i1 %is_less)
  %y = call i32 @any()
  %same = icmp eq i32 %x, %y
  call void @llvm.assume(i1 %same)
  %at_most = icmp ule i32 %i, %y
  call void @use(i1 %at_most)
  ret void
}

declare i32 @any()

; They were equal where %b was compared, but that is not on the way to the last comparison.
; CHECK-LABEL: define {{.*}}@equal_elsewhere(
; CHECK: icmp ule i32 %i, %a
define void @equal_elsewhere(i32 noundef %x, i32 %i) {
  %y = call noundef i32 @any()
  %a = lshr i32 %x, 3
  %b = lshr i32 %y, 3
  %same = icmp eq i32 %y, %x
  br i1 %same, label %equal, label %join
equal:
  %is_less = icmp ult i32 %i, %b
  call void @use(i1 %is_less)
  br label %join
join:
  %at_most = icmp ule i32 %i, %a
  call void @use(i1 %at_most)
  ret void
}

declare void @abort() noreturn

; The guard rules out one edge into the join, but two are left.
; CHECK-LABEL: define {{.*}}@guard_is_not_enough(
; CHECK: br i1 %is_small
define void @guard_is_not_enough(i32 %way) {
entry:
  switch i32 %way, label %join [i32 0, label %left
                                i32 1, label %right]
left:
  br label %join
right:
  br label %join
join:
  %flag = phi i32 [0, %entry], [1, %left], [2, %right]
  %x = phi i32 [9, %entry], [1, %left], [7, %right]
  %is_clear = icmp eq i32 %flag, 0
  br i1 %is_clear, label %done, label %test
test:
  %is_small = icmp ult i32 %x, 5
  br i1 %is_small, label %done, label %fail
fail:
  call void @abort()
  unreachable
done:
  ret void
}
