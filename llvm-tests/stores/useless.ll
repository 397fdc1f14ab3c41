; The three kinds of store that go.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

@count = internal global i32 0

define internal void @tick() nounwind willreturn {
  %n = load i32, ptr @count
  %next = add i32 %n, 1
  store i32 %next, ptr @count
  ret void
}

@state = global i32 0
@scratch = internal global ptr null

; CHECK-LABEL: define {{.*}}@already_held(
; CHECK: store i32 %x
; CHECK-NOT: store
; CHECK: ret void
define void @already_held(ptr %p, i32 %x) {
  store i32 %x, ptr %p
  call void @tick()
  store i32 %x, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@saved_and_restored(
; CHECK-NOT: store
; CHECK: ret void
define void @saved_and_restored() {
  %saved = load i32, ptr @state
  call void @tick()
  store i32 %saved, ptr @state
  ret void
}

define internal void @reset(ptr %p, i1 %c) {
  call void @tick()
  br i1 %c, label %one, label %other
one:
  store i32 1, ptr %p
  ret void
other:
  call void @llvm.memset.p0.i64(ptr %p, i8 0, i64 8, i1 false)
  ret void
}

define internal void @reset_state() {
  call void @reset(ptr @state, i1 true)
  ret void
}

; CHECK-LABEL: define {{.*}}@overwritten_through_a_parameter(
; CHECK-NOT: store
; CHECK: ret void
define void @overwritten_through_a_parameter(ptr %p, i1 %c) {
  store i32 7, ptr %p
  call void @reset(ptr %p, i1 %c)
  ret void
}

; CHECK-LABEL: define {{.*}}@overwritten_two_calls_down(
; CHECK-NOT: store
; CHECK: ret void
define void @overwritten_two_calls_down() {
  store i32 7, ptr @state
  call void @reset_state()
  ret void
}

; CHECK-LABEL: define {{.*}}@temporary(
; CHECK-NOT: store
; CHECK: ret ptr %p
define ptr @temporary(ptr %p) {
  store ptr %p, ptr @scratch
  call void @tick()
  %q = load ptr, ptr @scratch
  ret ptr %q
}
