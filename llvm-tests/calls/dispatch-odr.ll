; A loop may call an ODR function through a pointer that only this module's body of it leaves alone.
; The pointer stays known only if every such call goes to a private copy.
; GUARDS: dispatch-to-odr dispatch-names-copy copies-below-optnone
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes='herbrand-eq<no-profit;no-copies>' -S %s | FileCheck %s --check-prefix=NONE
; NONE-COUNT-5: %f = load ptr, ptr %object

define linkonce_odr void @steady(ptr %object) {
  %state = getelementptr i8, ptr %object, i64 8
  store i64 1, ptr %state
  ret void
}

define linkonce_odr fastcc void @other_convention(ptr %object) {
  ret void
}

define linkonce_odr void @replaces_itself(ptr %object) {
  store ptr @steady, ptr %object
  ret void
}

define weak void @replaceable(ptr %object) {
  ret void
}

define linkonce_odr void @helper() {
  ret void
}

define void @unoptimised(ptr %object) noinline optnone {
  call void @helper()
  ret void
}

; CHECK-LABEL: define {{.*}}@calls_a_copy(
; CHECK-NOT: load
; CHECK: call void @steady.private(
define void @calls_a_copy(ptr %object, i1 %c) {
entry:
  store ptr @steady, ptr %object
  br label %loop
loop:
  %f = load ptr, ptr %object
  call void %f(ptr %object)
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@call_cannot_be_direct(
; CHECK: %f = load ptr, ptr %object
; CHECK: call void %f(
; CHECK: ret ptr %f
define ptr @call_cannot_be_direct(ptr %object, i1 %c) {
entry:
  store ptr @other_convention, ptr %object
  br label %loop
loop:
  %f = load ptr, ptr %object
  call void %f(ptr %object)
  br i1 %c, label %loop, label %done
done:
  ret ptr %f
}

; CHECK-LABEL: define {{.*}}@body_writes_the_pointer(
; CHECK: %f = load ptr, ptr %object
; CHECK: call void %f(
; CHECK: ret ptr %f
define ptr @body_writes_the_pointer(ptr %object, i1 %c) {
entry:
  store ptr @replaces_itself, ptr %object
  br label %loop
loop:
  %f = load ptr, ptr %object
  call void %f(ptr %object)
  br i1 %c, label %loop, label %done
done:
  ret ptr %f
}

; CHECK-LABEL: define {{.*}}@any_body_may_run(
; CHECK: %f = load ptr, ptr %object
; CHECK: call void %f(
; CHECK: ret ptr %f
define ptr @any_body_may_run(ptr %object, i1 %c) {
entry:
  store ptr @replaceable, ptr %object
  br label %loop
loop:
  %f = load ptr, ptr %object
  call void %f(ptr %object)
  br i1 %c, label %loop, label %done
done:
  ret ptr %f
}

; CHECK-LABEL: define {{.*}}@call_below_stays(
; CHECK: %f = load ptr, ptr %object
; CHECK: call void %f(
; CHECK: ret ptr %f
define ptr @call_below_stays(ptr %object, i1 %c) {
entry:
  store ptr @unoptimised, ptr %object
  br label %loop
loop:
  %f = load ptr, ptr %object
  call void %f(ptr %object)
  br i1 %c, label %loop, label %done
done:
  ret ptr %f
}
