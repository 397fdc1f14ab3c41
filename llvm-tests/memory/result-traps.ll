; Returned pointers behind which the stored value need not be. Each load must stay.
; GUARDS: result-is-base single-return
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

declare ptr @allocate()
declare void @unknown()
declare i1 @more() nosync memory(inaccessiblemem: readwrite)

define internal ptr @create(i32 %n) {
  %p = call ptr @allocate()
  %field = getelementptr i8, ptr %p, i64 8
  store i32 %n, ptr %field
  ret ptr %p
}

; CHECK-LABEL: define {{.*}}@other_field(
; CHECK: ret i32 %v{{$}}
define i32 @other_field() {
  %p = call ptr @create(i32 1)
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@second_call_may_return_the_same(
; CHECK: ret i32 %v{{$}}
define i32 @second_call_may_return_the_same() {
  %p = call ptr @create(i32 1)
  %q = call ptr @create(i32 2)
  %field = getelementptr i8, ptr %p, i64 8
  %v = load i32, ptr %field
  ret i32 %v
}

define internal ptr @create_and_publish(i32 %n) {
  %p = call ptr @create(i32 %n)
  call void @unknown()
  ret ptr %p
}

; CHECK-LABEL: define {{.*}}@written_before_the_return(
; CHECK: ret i32 %v{{$}}
define i32 @written_before_the_return() {
  %p = call ptr @create_and_publish(i32 1)
  %field = getelementptr i8, ptr %p, i64 8
  %v = load i32, ptr %field
  ret i32 %v
}

define internal ptr @either(ptr %p, ptr %q, i1 %c) {
  store i32 1, ptr %p
  br i1 %c, label %first, label %middle
first:
  ret ptr %p
middle:
  %d = call i1 @more()
  br i1 %d, label %other, label %last
other:
  ret ptr %q
last:
  ret ptr %p
}

; CHECK-LABEL: define {{.*}}@several_returns(
; CHECK: ret i32 %v{{$}}
define i32 @several_returns(ptr %p, ptr %q, i1 %c) {
  %r = call ptr @either(ptr %p, ptr %q, i1 %c)
  %v = load i32, ptr %r
  ret i32 %v
}

define internal ptr @set_and_redirect(ptr %p, ptr %slot, ptr %other) {
  store ptr %other, ptr %slot
  store i32 1, ptr %p
  ret ptr %p
}

define internal void @ignore(ptr %p) {
  ret void
}

; The call defines two pointers, and only one is its result.
; CHECK-LABEL: define {{.*}}@stored_pointer(
; CHECK: ret i32 %v{{$}}
define i32 @stored_pointer(ptr %p, ptr %slot, ptr %other) {
  %r = call ptr @set_and_redirect(ptr %p, ptr %slot, ptr %other)
  %q = load ptr, ptr %slot
  call void @ignore(ptr %q)
  %v = load i32, ptr %q
  ret i32 %v
}

define internal ptr @set_other(ptr noalias %p, ptr %q) {
  store i32 2, ptr %p
  ret ptr %q
}

; %p may be %q in spite of `noalias`, as the callee never accesses %q.
; CHECK-LABEL: define {{.*}}@noalias_has_ended(
; CHECK: ret i32 %v{{$}}
define i32 @noalias_has_ended(ptr %p, ptr %q) {
  store i32 1, ptr %q
  %r = call ptr @set_other(ptr %p, ptr %q)
  %v = load i32, ptr %r
  ret i32 %v
}

define internal ptr @advance(ptr %p, i1 %more) {
entry:
  br i1 %more, label %again, label %done
again:
  %q = call ptr @advance(ptr %p, i1 false)
  br label %done
done:
  %r = phi ptr [ %p, %entry ], [ %q, %again ]
  %next = getelementptr i8, ptr %r, i64 4
  ret ptr %next
}

; CHECK-LABEL: define {{.*}}@recursion_advances(
; CHECK: ret i32 %v{{$}}
define i32 @recursion_advances(ptr %p, i1 %more) {
  %p4 = getelementptr i8, ptr %p, i64 4
  store i32 1, ptr %p4
  %q = call ptr @advance(ptr %p, i1 %more)
  %v = load i32, ptr %q
  ret i32 %v
}
