; An ODR function is called in a private copy if its summary would settle a loop. That round itself
; proves nothing from its body.
; GUARDS: function-can-be-copied
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

@count = internal global i32 0
declare void @unknown()

define linkonce_odr void @settles_the_bound_callee() {
  store i32 1, ptr @count
  ret void
}

; CHECK-LABEL: define {{.*}}@settles_the_bound(
; CHECK: load i32, ptr %limit
; CHECK: call void @settles_the_bound_callee.private()
define void @settles_the_bound(ptr %limit) {
entry:
  store i32 8, ptr %limit
  br label %loop
loop:
  %i = phi i32 [ 0, %entry ], [ %next, %loop ]
  %n = load i32, ptr %limit
  call void @settles_the_bound_callee()
  %next = add i32 %i, 1
  %more = icmp ult i32 %next, %n
  br i1 %more, label %loop, label %done
done:
  ret void
}

define linkonce_odr void @writes_anyway_callee() {
  call void @unknown()
  ret void
}

; CHECK-LABEL: define {{.*}}@writes_anyway(
; CHECK: load i32, ptr %limit
; CHECK: call void @writes_anyway_callee()
define void @writes_anyway(ptr %limit) {
entry:
  store i32 8, ptr %limit
  br label %loop
loop:
  %i = phi i32 [ 0, %entry ], [ %next, %loop ]
  %n = load i32, ptr %limit
  call void @writes_anyway_callee()
  %next = add i32 %i, 1
  %more = icmp ult i32 %next, %n
  br i1 %more, label %loop, label %done
done:
  ret void
}

define weak void @may_be_replaced_callee() {
  store i32 1, ptr @count
  ret void
}

; CHECK-LABEL: define {{.*}}@may_be_replaced(
; CHECK: load i32, ptr %limit
; CHECK: call void @may_be_replaced_callee()
define void @may_be_replaced(ptr %limit) {
entry:
  store i32 8, ptr %limit
  br label %loop
loop:
  %i = phi i32 [ 0, %entry ], [ %next, %loop ]
  %n = load i32, ptr %limit
  call void @may_be_replaced_callee()
  %next = add i32 %i, 1
  %more = icmp ult i32 %next, %n
  br i1 %more, label %loop, label %done
done:
  ret void
}

define linkonce_odr void @wants_size_callee() {
  store i32 1, ptr @count
  ret void
}

; CHECK-LABEL: define {{.*}}@wants_size(
; CHECK: load i32, ptr %limit
; CHECK: call void @wants_size_callee()
define void @wants_size(ptr %limit) optsize {
entry:
  store i32 8, ptr %limit
  br label %loop
loop:
  %i = phi i32 [ 0, %entry ], [ %next, %loop ]
  %n = load i32, ptr %limit
  call void @wants_size_callee()
  %next = add i32 %i, 1
  %more = icmp ult i32 %next, %n
  br i1 %more, label %loop, label %done
done:
  ret void
}

define linkonce_odr void @defines_a_label_callee() {
  call void asm "label:", ""() memory(none)
  ret void
}

; CHECK-LABEL: define {{.*}}@defines_a_label(
; CHECK: load i32, ptr %limit
; CHECK: call void @defines_a_label_callee()
define void @defines_a_label(ptr %limit) {
entry:
  store i32 8, ptr %limit
  br label %loop
loop:
  %i = phi i32 [ 0, %entry ], [ %next, %loop ]
  %n = load i32, ptr %limit
  call void @defines_a_label_callee()
  %next = add i32 %i, 1
  %more = icmp ult i32 %next, %n
  br i1 %more, label %loop, label %done
done:
  ret void
}

define linkonce_odr void @only_invariant_callee() {
  store i32 1, ptr @count
  ret void
}

; Nothing is known of this bound, so a copy could only let its load leave the loop.
; CHECK-LABEL: define {{.*}}@only_invariant(
; CHECK: call void @only_invariant_callee()
define void @only_invariant(ptr %limit) {
entry:
  br label %loop
loop:
  %i = phi i32 [ 0, %entry ], [ %next, %loop ]
  %n = load i32, ptr %limit
  call void @only_invariant_callee()
  %next = add i32 %i, 1
  %more = icmp ult i32 %next, %n
  br i1 %more, label %loop, label %done
done:
  ret void
}

; CHECK: define internal void @settles_the_bound_callee.private()
