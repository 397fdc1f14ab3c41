; Selects and steps of a counter that leave an ordering open.
; GUARDS: claim-on-both-arms step-by-one step-misses-bound step-below-bound positive-is-not-zero
; GUARDS: extension-is-zero
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning: --implicit-check-not='@use(i1 {{true|false}})'
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning: --implicit-check-not='@use(i1 {{true|false}})'

declare void @use(i1)

; CHECK-LABEL: define {{.*}}@one_arm_checked(
define void @one_arm_checked(i32 %i, i32 %j, i32 %n, i1 %first) {
  %test1 = icmp ult i32 %i, %n
  br i1 %test1, label %passed1, label %done
passed1:
  %at = select i1 %first, i32 %i, i32 %j
  %question = icmp ult i32 %at, %n
  call void @use(i1 %question)
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@condition_of_the_other_arm(
define void @condition_of_the_other_arm(i32 %i, i32 %j, i32 %n) {
  %test1 = icmp ult i32 %j, %n
  br i1 %test1, label %passed1, label %done
passed1:
  %is_inside = icmp ult i32 %i, %n
  %at = select i1 %is_inside, i32 %j, i32 %i
  %question = icmp ult i32 %at, %n
  call void @use(i1 %question)
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@steps_over_the_bound(
define void @steps_over_the_bound(i32 %i, i32 %n) {
  %test1 = icmp ult i32 %i, %n
  br i1 %test1, label %passed1, label %done
passed1:
  %next = add i32 %i, 2
  %test2 = icmp ne i32 %next, %n
  br i1 %test2, label %passed2, label %done
passed2:
  %question = icmp ult i32 %next, %n
  call void @use(i1 %question)
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@steps_onto_the_bound(
define void @steps_onto_the_bound(i32 %i, i32 %n) {
  %test1 = icmp ult i32 %i, %n
  br i1 %test1, label %passed1, label %done
passed1:
  %next = add i32 %i, 1
  %question = icmp ult i32 %next, %n
  call void @use(i1 %question)
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@other_signedness(
define void @other_signedness(i32 %i, i32 %n) {
  %test1 = icmp slt i32 %i, %n
  br i1 %test1, label %passed1, label %done
passed1:
  %next = add i32 %i, 1
  %test2 = icmp ne i32 %next, %n
  br i1 %test2, label %passed2, label %done
passed2:
  %question = icmp ult i32 %next, %n
  call void @use(i1 %question)
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@starts_at_the_bound(
define void @starts_at_the_bound(i32 %n) {
  %test1 = icmp ne i32 %n, 1
  br i1 %test1, label %passed1, label %done
passed1:
  %question = icmp ugt i32 %n, 1
  call void @use(i1 %question)
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@below_on_one_edge_only(
define void @below_on_one_edge_only(i32 %i, i32 %j, i32 %n) {
entry:
  %is_inside = icmp ult i32 %i, %n
  br i1 %is_inside, label %steps, label %join
steps:
  %next = add i32 %i, 1
  %goes_on = icmp ne i32 %next, %n
  br i1 %goes_on, label %join, label %done
join:
  %at = phi i32 [ %i, %entry ], [ %next, %steps ]
  %question = icmp ult i32 %at, %n
  call void @use(i1 %question)
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@not_positive(
define void @not_positive(i32 %n) {
  %test1 = icmp slt i32 %n, 1
  br i1 %test1, label %passed1, label %done
passed1:
  %question = icmp eq i32 %n, 0
  call void @use(i1 %question)
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@low_bits_of_a_number(
define void @low_bits_of_a_number(i32 %n) {
  %test1 = icmp ne i32 %n, 0
  br i1 %test1, label %passed1, label %done
passed1:
  %low = trunc i32 %n to i8
  %question = icmp eq i8 %low, 0
  call void @use(i1 %question)
  br label %done
done:
  ret void
}
