; What a branch, a switch or an assumption establishes within one function.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s
; RUN: %opt -passes='herbrand-eq<no-conditions>' -S %s | FileCheck %s --check-prefix=OFF
; RUN: %opt -passes='herbrand-eq<paper>' -S %s | FileCheck %s --check-prefix=OFF
; OFF-NOT: @use(i1 {{true|false}})
target triple = "x86_64-pc-linux-gnu"

declare void @use(i1)

; CHECK-LABEL: define {{.*}}@opposite_and_mirrored(
; CHECK: @use(i1 false)
; CHECK-NEXT: @use(i1 false)
define void @opposite_and_mirrored(i32 %x, i32 %y) {
  %less = icmp slt i32 %x, %y
  %small = icmp ult i32 %x, 5
  %not_both = xor i1 %small, true
  %not_less = xor i1 %less, true
  %either = select i1 %not_less, i1 true, i1 %not_both
  br i1 %either, label %done, label %both
both:
  %opposite = icmp sle i32 %y, %x
  call void @use(i1 %opposite)
  %large = icmp ugt i32 %x, 4
  call void @use(i1 %large)
  ret void
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@cases(
; CHECK: three:
; CHECK-NEXT: @use(i1 true)
; CHECK: other:
; CHECK-NEXT: @use(i1 false)
define void @cases(i8 %x) {
  switch i8 %x, label %other [i8 3, label %three
                              i8 4, label %done]
three:
  %wide = zext i8 %x to i32
  %doubled = shl i32 %wide, 1
  %is_six = icmp eq i32 %doubled, 6
  call void @use(i1 %is_six)
  ret void
other:
  %is_four = icmp eq i8 %x, 4
  call void @use(i1 %is_four)
  ret void
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@equal_operands(
; CHECK: @use(i1 true)
define void @equal_operands(i32 %x, i32 %y, i32 %z) {
  %a = udiv i32 %x, %z
  %b = udiv i32 %y, %z
  %same = icmp eq i32 %x, %y
  call void @llvm.assume(i1 %same)
  %same_quotient = icmp eq i32 %a, %b
  call void @use(i1 %same_quotient)
  ret void
}

; Each edge into the loop has tested the index.
; CHECK-LABEL: define {{.*}}@each_edge(
; CHECK: @use(i1 true)
define void @each_edge(i32 %n) {
entry:
  %is_empty = icmp eq i32 %n, 0
  br i1 %is_empty, label %done, label %loop
loop:
  %i = phi i32 [0, %entry], [%next, %loop]
  %in_bounds = icmp ult i32 %i, %n
  call void @use(i1 %in_bounds)
  %next = mul i32 %i, 3
  %again = icmp ugt i32 %n, %next
  br i1 %again, label %loop, label %done
done:
  ret void
}

; The value stays 1 because the side that changes it is dead, which is so because it stays 1.
; CHECK-LABEL: define {{.*}}@dead_side(
; CHECK: @use(i1 true)
define void @dead_side(i32 %other, i1 %again) {
entry:
  br label %loop
loop:
  %x = phi i32 [1, %entry], [%next, %latch]
  %has_changed = icmp ne i32 %x, 1
  br i1 %has_changed, label %change, label %latch
change:
  br label %latch
latch:
  %next = phi i32 [%x, %loop], [%other, %change]
  br i1 %again, label %loop, label %done
done:
  %is_one = icmp eq i32 %next, 1
  call void @use(i1 %is_one)
  ret void
}

; The test is about one counter, and the question about its twin.
; CHECK-LABEL: define {{.*}}@equal_by_terms(
; CHECK: @use(i1 false)
define void @equal_by_terms(i32 %n, i1 %again) {
entry:
  br label %loop
loop:
  %i = phi i32 [%n, %entry], [%next_i, %loop]
  %j = phi i32 [%n, %entry], [%next_j, %loop]
  %next_i = mul i32 %i, %i
  %next_j = mul i32 %j, %j
  br i1 %again, label %loop, label %done
done:
  %is_less = icmp ult i32 %i, %n
  call void @llvm.assume(i1 %is_less)
  %is_not_less = icmp uge i32 %j, %n
  call void @use(i1 %is_not_less)
  ret void
}

; LLVM can relate the two orderings once they have an operand in common.
; CHECK-LABEL: define {{.*}}@common_operand(
; CHECK: icmp ule i32 %i, %a
; CHECK-NEXT: @use(
define void @common_operand(i32 noundef %x, i32 %y, i32 %i) {
  %a = lshr i32 %x, 3
  %b = lshr i32 %y, 3
  %same = icmp eq i32 %x, %y
  %is_less = icmp ult i32 %i, %a
  %both = and i1 %same, %is_less
  call void @llvm.assume(i1 %both)
  %at_most = icmp ule i32 %i, %b
  call void @use(i1 %at_most)
  ret void
}
