; Sums that wrap, tests of too few bits, and counters that fall out of step.
; GUARDS: sum-of-narrow-operand equation-width equation-is-tested every-lemma-is-proved
; GUARDS: lemma-width lemma-bound-fits lemma-signed-bound
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning: --implicit-check-not='@use(i1 {{true|false}})'
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning: --implicit-check-not='@use(i1 {{true|false}})'

declare void @use(i1)

; CHECK-LABEL: define {{.*}}@wraps_before_it_is_widened(
define void @wraps_before_it_is_widened(i8 %x) {
  %next = add i8 %x, 1
  %wide_next = zext i8 %next to i32
  %wide = zext i8 %x to i32
  %next_wide = add i32 %wide, 1
  %question = icmp eq i32 %wide_next, %next_wide
  call void @use(i1 %question)
  ret void
}

; CHECK-LABEL: define {{.*}}@tests_too_few_bits(
define void @tests_too_few_bits(i32 %x, i32 %n) {
  %low = trunc i32 %n to i8
  %test1 = icmp eq i8 %low, 0
  br i1 %test1, label %passed1, label %done
passed1:
  %rest = sub i32 %x, %n
  %question = icmp eq i32 %rest, %x
  call void @use(i1 %question)
  br label %done
done:
  ret void
}

; The top bit of %n is not tested.
; CHECK-LABEL: define {{.*}}@tests_a_multiple(
define void @tests_a_multiple(i32 %x, i32 %n) {
  %twice = shl i32 %n, 1
  %test1 = icmp eq i32 %twice, 0
  br i1 %test1, label %passed1, label %done
passed1:
  %rest = sub i32 %x, %n
  %question = icmp eq i32 %rest, %x
  call void @use(i1 %question)
  br label %done
done:
  ret void
}

; It is false here, but nothing shows that yet. It must not become true.
; CHECK-LABEL: define {{.*}}@tests_the_opposite(
define void @tests_the_opposite(i32 %x, i32 %n) {
  %more = add i32 %n, 1
  %test1 = icmp ne i32 %more, 0
  br i1 %test1, label %passed1, label %done
passed1:
  %sum = add i32 %x, %n
  %rest = add i32 %sum, 1
  %question = icmp eq i32 %rest, %x
  call void @use(i1 %question)
  br label %done
done:
  ret void
}

; The flag of one `or` says nothing of the other.
; CHECK-LABEL: define {{.*}}@or_is_no_sum(
define void @or_is_no_sum(i32 %x, i32 %y) {
  %flagged = or disjoint i32 %x, %y
  %is_zero = icmp eq i32 %flagged, 0
  call void @use(i1 %is_zero)
  %either = or i32 %x, %y
  %sum = add i32 %x, %y
  %question = icmp eq i32 %either, %sum
  call void @use(i1 %question)
  ret void
}

; CHECK-LABEL: define {{.*}}@uneven_steps(
define void @uneven_steps(i32 %bound) {
entry:
  %enters = icmp ne i32 %bound, 0
  br i1 %enters, label %loop, label %done
loop:
  %i = phi i32 [ 0, %entry ], [ %next, %loop ]
  %sum = phi i32 [ 0, %entry ], [ %more, %loop ]
  %heads = call i1 @coin()
  %step = select i1 %heads, i32 3, i32 2
  %more = add i32 %sum, %step
  %next = add i32 %i, 1
  %ends = icmp eq i32 %next, %bound
  br i1 %ends, label %after, label %loop
after:
  %expected = mul i32 %bound, 3
  %question = icmp eq i32 %more, %expected
  call void @use(i1 %question)
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@other_capacity(
define void @other_capacity(i32 %bound, i32 %cap) {
entry:
  %enters = icmp ne i32 %bound, 0
  br i1 %enters, label %loop, label %done
loop:
  %i = phi i32 [ 0, %entry ], [ %next, %loop ]
  %len = phi i32 [ 0, %entry ], [ %longer, %loop ]
  %question = icmp ne i32 %len, %cap
  call void @use(i1 %question)
  %longer = add i32 %len, 1
  %next = add i32 %i, 1
  %ends = icmp eq i32 %next, %bound
  br i1 %ends, label %done, label %loop
done:
  ret void
}

; The bound may be zero.
; CHECK-LABEL: define {{.*}}@loop_without_a_guard(
define void @loop_without_a_guard(i32 %bound, i1 %runs) {
entry:
  %enters = xor i1 %runs, true
  br i1 %enters, label %loop, label %done
loop:
  %i = phi i32 [ 0, %entry ], [ %next, %loop ]
  %len = phi i32 [ 0, %entry ], [ %longer, %loop ]
  %question = icmp ne i32 %len, %bound
  call void @use(i1 %question)
  %longer = add i32 %len, 1
  %next = add i32 %i, 1
  %ends = icmp eq i32 %next, %bound
  br i1 %ends, label %done, label %loop
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@narrower_than_the_counter(
define void @narrower_than_the_counter(i64 %bound) {
entry:
  %cap = trunc i64 %bound to i32
  %enters = icmp ne i64 %bound, 0
  br i1 %enters, label %loop, label %done
loop:
  %i = phi i64 [ 0, %entry ], [ %next, %loop ]
  %len = phi i32 [ 0, %entry ], [ %longer, %loop ]
  %question = icmp ne i32 %len, %cap
  call void @use(i1 %question)
  %longer = add i32 %len, 1
  %next = add i64 %i, 1
  %ends = icmp eq i64 %next, %bound
  br i1 %ends, label %done, label %loop
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@narrower_than_the_bound(
define void @narrower_than_the_bound(i32 %n) {
entry:
  %bound = zext i32 %n to i64
  %cap = trunc i32 %n to i8
  %enters = icmp ne i32 %n, 0
  br i1 %enters, label %loop, label %done
loop:
  %i = phi i64 [ 0, %entry ], [ %next, %loop ]
  %len = phi i8 [ 0, %entry ], [ %longer, %loop ]
  %question = icmp ne i8 %len, %cap
  call void @use(i1 %question)
  %longer = add i8 %len, 1
  %next = add i64 %i, 1
  %ends = icmp eq i64 %next, %bound
  br i1 %ends, label %done, label %loop
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@negative_bound(
define void @negative_bound(i32 %n) {
entry:
  %bound = zext i32 %n to i64
  %enters = icmp ne i32 %n, 0
  br i1 %enters, label %loop, label %done
loop:
  %i = phi i64 [ 0, %entry ], [ %next, %loop ]
  %len = phi i32 [ 0, %entry ], [ %longer, %loop ]
  %question = icmp slt i32 %len, %n
  call void @use(i1 %question)
  %longer = add i32 %len, 1
  %next = add i64 %i, 1
  %ends = icmp eq i64 %next, %bound
  br i1 %ends, label %done, label %loop
done:
  ret void
}

declare i1 @coin()
