; A budget that runs out is remarked and drops one question. The rest is still optimised.

; DEFINE: %{budget} = proof-steps
; DEFINE: %{lost} = proof
; DEFINE: %{check} = %opt -passes='herbrand-eq<%{budget}=0>' -pass-remarks-output=%t.yaml -S %s \
; DEFINE:   | FileCheck %s --check-prefix=STARVED -DLOST=%{lost} \
; DEFINE:   && FileCheck %s --check-prefix=REMARK -DBUDGET=%{budget} < %t.yaml
; RUN: %{check}
; REDEFINE: %{budget} = memory-steps
; REDEFINE: %{lost} = memory
; RUN: %{check}
; REDEFINE: %{budget} = caller-depth
; REDEFINE: %{lost} = callers
; RUN: %{check}
; REDEFINE: %{budget} = leader-tries
; REDEFINE: %{lost} = memory
; RUN: %{check}
; REDEFINE: %{budget} = phi-steps
; REDEFINE: %{lost} = phis
; RUN: %{check}
; REDEFINE: %{budget} = target-steps
; REDEFINE: %{lost} = targets
; RUN: %{check}
; REDEFINE: %{budget} = profit-steps
; REDEFINE: %{lost} = memory
; RUN: %{check}

; REMARK: Budget: [[BUDGET]]
; STARVED: define {{.*}}@[[LOST]](
; STARVED-NOT: define
; STARVED: @use(i32 %v)
; STARVED: define {{.*}}@easy(
; STARVED: ret i1 true

; RUN: %opt -passes='herbrand-eq<stats>' -S %s 2>&1 \
; RUN:   | FileCheck %s --implicit-check-not='@use(i32 %%v)' --implicit-check-not=budget.
target triple = "x86_64-pc-linux-gnu"

@g = global i32 0
declare void @use(i32)

define internal i32 @identity(i32 %x) {
  ret i32 %x
}

define internal i32 @zero(i32 %x) {
  ret i32 0
}

define void @proof(i32 %x) {
  %v = call i32 @identity(i32 %x)
  call void @use(i32 %v)
  call void @use(i32 %x)
  ret void
}

define void @memory(i32 %x) {
  store i32 %x, ptr @g
  call i32 @identity(i32 %x)
  %v = load i32, ptr @g
  call void @use(i32 %v)
  call void @use(i32 %x)
  ret void
}

define internal void @callers() {
  %v = load i32, ptr @g
  call void @use(i32 %v)
  ret void
}

define void @phis(i1 %c) {
entry:
  store i32 1, ptr @g
  call void @callers()
  store i32 1, ptr @g
  br i1 %c, label %side, label %join
side:
  store i32 2, ptr @g
  br label %join
join:
  %v = load i32, ptr @g
  call void @use(i32 %v)
  ret void
}

define void @targets(i1 %c) {
  %f = select i1 %c, ptr @identity, ptr @zero
  store i32 1, ptr @g
  call i32 %f(i32 0)
  %v = load i32, ptr @g
  call void @use(i32 %v)
  ret void
}

; CHECK-LABEL: define {{.*}}@easy(
; CHECK: ret i1 true
define i1 @easy(i32 %x) {
  %same = icmp eq i32 %x, %x
  ret i1 %same
}
