; A phi with the same operand on every edge needs no prover. Any other is no copy of its first operand.
; GUARDS: phi-has-one-operand
; RUN: %opt -passes='herbrand-eq<no-profit;no-conditions;proof-steps=0>' -S %s | FileCheck %s

; CHECK-LABEL: define {{.*}}@closes_a_loop(
; CHECK: ret i32 %next{{$}}
define i32 @closes_a_loop(i1 %again) {
entry:
  br label %loop
loop:
  %n = phi i32 [ 0, %entry ], [ %next, %loop ]
  %next = add i32 %n, 1
  br i1 %again, label %loop, label %exit
exit:
  %closed = phi i32 [ %next, %loop ]
  ret i32 %closed
}

; CHECK-LABEL: define {{.*}}@last_operand_differs(
; CHECK: ret i32 %joined{{$}}
define i32 @last_operand_differs(i32 %x, i32 %y, i1 %c, i1 %d) {
entry:
  br i1 %c, label %join, label %second
second:
  br i1 %d, label %join, label %third
third:
  br label %join
join:
  %joined = phi i32 [ %x, %entry ], [ %x, %second ], [ %y, %third ]
  ret i32 %joined
}

; Each `undef` may be another value.
; CHECK-LABEL: define {{.*}}@of_undef(
; CHECK: icmp eq i32 %a, %b
define i1 @of_undef() {
entry:
  br label %next
next:
  %a = phi i32 [ undef, %entry ]
  %b = phi i32 [ undef, %entry ]
  %same = icmp eq i32 %a, %b
  ret i1 %same
}
