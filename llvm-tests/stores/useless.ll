; The two kinds of store that go.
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

; CHECK-LABEL: define {{.*}}@temporary(
; CHECK-NOT: store
; CHECK: ret ptr %p
define ptr @temporary(ptr %p) {
  store ptr %p, ptr @scratch
  call void @tick()
  %q = load ptr, ptr @scratch
  ret ptr %q
}
