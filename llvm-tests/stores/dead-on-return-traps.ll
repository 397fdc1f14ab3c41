; What is passed as `dead_on_return` is poison afterwards, whatever the callee does.
; REQUIRES: since-llvm21
; GUARDS: dead-on-return-argument target-with-special-parameter result-survives-call
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

define internal void @consume(ptr dead_on_return %p) {
  ret void
}

; CHECK-LABEL: define {{.*}}@stores_again(
; CHECK-COUNT-2: store i32 1, ptr %p
define void @stores_again(ptr %p) {
  store i32 1, ptr %p
  call void @consume(ptr %p)
  store i32 1, ptr %p
  ret void
}

define internal void @keep(ptr %p) {
  ret void
}

; CHECK-LABEL: define {{.*}}@through_a_pointer(
; CHECK-COUNT-2: store i32 1, ptr %p
define void @through_a_pointer(ptr %p, i1 %c) {
  store i32 1, ptr %p
  call void @keep(ptr %p)
  %f = select i1 %c, ptr @consume, ptr @keep
  call void %f(ptr %p)
  store i32 1, ptr %p
  ret void
}

define internal ptr @fills_and_returns(ptr dead_on_return %p) {
  store i32 2, ptr %p
  ret ptr %p
}

; CHECK-LABEL: define {{.*}}@behind_the_result(
; CHECK: store i32 2
define void @behind_the_result(ptr %p) {
  %same = call ptr @fills_and_returns(ptr %p)
  store i32 2, ptr %same
  ret void
}
