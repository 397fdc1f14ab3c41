; The search for the targets of a call meets a pointer that is an offset from itself.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s

define internal void @nothing() { ret void }

; CHECK-LABEL: define {{.*}}@from_unreachable_block(
; CHECK: call void @nothing(){{$}}
define void @from_unreachable_block() {
entry:
  br label %j
dead:
  %p = getelementptr inbounds i8, ptr %p, i64 8
  %l = load ptr, ptr %p
  br label %j
j:
  %c = phi ptr [ @nothing, %entry ], [ %l, %dead ]
  call void %c()
  ret void
}
