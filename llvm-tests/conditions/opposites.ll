; That a claim fails does not keep its opposite from being proved.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s

declare i32 @unknown()
declare i1 @again()

; "Not zero" meets the unknown value first, on an edge that only its opposite rules out.
; CHECK-LABEL: define {{.*}}@edge_is_never_taken(
; CHECK: br i1 false, label %change
define void @edge_is_never_taken() {
entry:
  br label %loop
loop:
  %state = phi i32 [ 0, %entry ], [ %next, %latch ]
  %is.set = icmp ne i32 %state, 0
  br i1 %is.set, label %change, label %keep
change:
  %new = call i32 @unknown()
  br label %latch
keep:
  br label %latch
latch:
  %next = phi i32 [ %new, %change ], [ %state, %keep ]
  %again = call i1 @again()
  br i1 %again, label %loop, label %done
done:
  ret void
}

define i32 @guarded(i1 %skip) {
entry:
  br i1 %skip, label %done, label %ask
ask:
  %answer = call i32 @unknown()
  %is.zero = icmp eq i32 %answer, 0
  br i1 %is.zero, label %ask, label %done
done:
  %result = phi i32 [ 7, %entry ], [ %answer, %ask ]
  ret i32 %result
}

; CHECK-LABEL: define {{.*}}@through_a_summary(
; CHECK: ret i1 false
define i1 @through_a_summary(i1 %skip) {
  %result = call i32 @guarded(i1 %skip)
  %is.zero = icmp eq i32 %result, 0
  ret i1 %is.zero
}

; One part of the conjunction is unknown, and the other is false.
; CHECK-LABEL: define {{.*}}@conjunction(
; CHECK: br i1 false, label %both
define void @conjunction(i1 %side, i1 %flag) {
entry:
  br i1 %flag, label %done, label %choose
choose:
  %other = call i1 @again()
  %and = and i1 %other, %flag
  br i1 %side, label %join, label %detour
detour:
  br label %join
join:
  %test = phi i1 [ %and, %choose ], [ false, %detour ]
  br i1 %test, label %both, label %done
both:
  br label %done
done:
  ret void
}
