; LLVM may drop a store before a call that `initializes` its cell. So a store below that call stays,
; although the cell holds its value. The cases differ only in the attribute.
; GUARDS: initialized-argument has-initializes-argument
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

define internal void @maybe_clear(ptr %p, i1 %c) {
  br i1 %c, label %yes, label %no
yes:
  store i32 0, ptr %p
  br label %no
no:
  ret void
}

; CHECK-LABEL: define {{.*}}@no_promise(
; CHECK: {{^}}clear:
; CHECK-NEXT: br label
define internal void @no_promise(ptr %p, i1 %c) {
  call void @maybe_clear(ptr %p, i1 %c)
  br i1 %c, label %done, label %clear
clear:
  store i32 0, ptr %p
  br label %done
done:
  ret void
}

define void @calls_no_promise(ptr %p, i1 %c) {
  store i32 0, ptr %p
  call void @no_promise(ptr %p, i1 %c)
  store i32 0, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@own_promise(
; CHECK: {{^}}clear:
; CHECK-NEXT: store i32 0, ptr %p
define internal void @own_promise(ptr initializes((0, 4)) %p, i1 %c) {
  call void @maybe_clear(ptr %p, i1 %c)
  br i1 %c, label %done, label %clear
clear:
  store i32 0, ptr %p
  br label %done
done:
  ret void
}

define void @calls_own_promise(ptr %p, i1 %c) {
  store i32 0, ptr %p
  call void @own_promise(ptr %p, i1 %c)
  store i32 0, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@promise_at_the_call(
; CHECK: {{^}}clear:
; CHECK-NEXT: store i32 0, ptr %p
define internal void @promise_at_the_call(ptr %p, i1 %c) {
  call void @maybe_clear(ptr %p, i1 %c)
  br i1 %c, label %done, label %clear
clear:
  store i32 0, ptr %p
  br label %done
done:
  ret void
}

define void @calls_promise_at_the_call(ptr %p, i1 %c) {
  store i32 0, ptr %p
  call void @promise_at_the_call(ptr initializes((0, 4)) %p, i1 %c)
  store i32 0, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@promise_of_a_caller(
; CHECK: {{^}}clear:
; CHECK-NEXT: store i32 0, ptr %p
define internal void @promise_of_a_caller(ptr %p, i1 %c) {
  call void @maybe_clear(ptr %p, i1 %c)
  br i1 %c, label %done, label %clear
clear:
  store i32 0, ptr %p
  br label %done
done:
  ret void
}

define internal void @hands_on(ptr initializes((0, 4)) %p, i1 %c) {
  call void @promise_of_a_caller(ptr %p, i1 %c)
  ret void
}

define void @calls_hands_on(ptr %p, i1 %c) {
  store i32 0, ptr %p
  call void @hands_on(ptr %p, i1 %c)
  store i32 0, ptr %p
  ret void
}

define void @stores_back(ptr initializes((0, 4)) %p, i1 %c) {
entry:
  %old = load i32, ptr %p
  br i1 %c, label %clear, label %done
clear:
  br label %done
done:
  %new = phi i32 [ 0, %clear ], [ %old, %entry ]
  store i32 %new, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@after_the_promise(
; CHECK: call void @stores_back(
; CHECK-NEXT: store i32 0, ptr %p
define void @after_the_promise(ptr %p, i1 %c) {
  store i32 0, ptr %p
  call void @stores_back(ptr %p, i1 %c)
  store i32 0, ptr %p
  ret void
}
