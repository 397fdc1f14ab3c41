; Two phis take their operands in step only if they are in one block. Hashes follow only the calls
; from outside a recursion, so these two look equal, and it takes a proof to tell them apart.
; GUARDS: translated-phi-block
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

declare void @use(i1)

; CHECK-LABEL: define {{.*}}@chooses_twice(
; CHECK: call void @use(i1 %same)
define internal void @chooses_twice(i32 %x, i32 %y, i1 %c, i1 %d) {
entry:
  br i1 %c, label %one, label %first
one:
  br label %first
first:
  %a = phi i32 [ %x, %entry ], [ %y, %one ]
  br i1 %d, label %other, label %second
other:
  br label %second
second:
  %b = phi i32 [ %x, %first ], [ %y, %other ]
  %same = icmp eq i32 %a, %b
  call void @use(i1 %same)
  br i1 %c, label %again, label %done
again:
  call void @chooses_twice(i32 %x, i32 0, i1 false, i1 true)
  br label %done
done:
  ret void
}

define void @enters(i32 %x, i1 %c, i1 %d) {
  call void @chooses_twice(i32 %x, i32 %x, i1 %c, i1 %d)
  ret void
}
