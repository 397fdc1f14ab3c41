; A callee's store at a varying index stays where the range of that index keeps it. The array has
; eight elements, and lies between two fields.
; GUARDS: varying-extent index-may-wrap
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

define internal void @masked_put(ptr %r, i64 %i) {
  %array = getelementptr inbounds i8, ptr %r, i64 4
  %j = and i64 %i, 7
  %at = getelementptr i32, ptr %array, i64 %j
  store i32 0, ptr %at
  ret void
}

; CHECK-LABEL: define {{.*}}@masked(
; CHECK: ret i32 1{{$}}
define i32 @masked(ptr %r, i64 %i) {
  %field = getelementptr inbounds i8, ptr %r, i64 36
  store i32 1, ptr %field
  call void @masked_put(ptr %r, i64 %i)
  %v = load i32, ptr %field
  ret i32 %v
}

define internal void @never_negative_put(ptr %r, i64 %i) {
  %array = getelementptr inbounds i8, ptr %r, i64 4
  %j = lshr i64 %i, 4
  %at = getelementptr inbounds i32, ptr %array, i64 %j
  store i32 0, ptr %at
  ret void
}

; CHECK-LABEL: define {{.*}}@never_negative(
; CHECK: ret i32 1{{$}}
define i32 @never_negative(ptr %r, i64 %i) {
  %field = getelementptr inbounds i8, ptr %r, i64 0
  store i32 1, ptr %field
  call void @never_negative_put(ptr %r, i64 %i)
  %v = load i32, ptr %field
  ret i32 %v
}

define internal void @runs_into_the_next_field_put(ptr %r, i64 %i) {
  %array = getelementptr inbounds i8, ptr %r, i64 4
  %j = and i64 %i, 15
  %at = getelementptr inbounds [8 x i32], ptr %array, i64 0, i64 %j
  store i32 0, ptr %at
  ret void
}

; CHECK-LABEL: define {{.*}}@runs_into_the_next_field(
; CHECK: ret i32 %v{{$}}
define i32 @runs_into_the_next_field(ptr %r, i64 %i) {
  %field = getelementptr inbounds i8, ptr %r, i64 36
  store i32 1, ptr %field
  call void @runs_into_the_next_field_put(ptr %r, i64 %i)
  %v = load i32, ptr %field
  ret i32 %v
}

define internal void @last_element_put(ptr %r, i64 %i) {
  %array = getelementptr inbounds i8, ptr %r, i64 4
  %j = and i64 %i, 7
  %at = getelementptr i32, ptr %array, i64 %j
  store i32 0, ptr %at
  ret void
}

; CHECK-LABEL: define {{.*}}@last_element(
; CHECK: ret i32 %v{{$}}
define i32 @last_element(ptr %r, i64 %i) {
  %field = getelementptr inbounds i8, ptr %r, i64 32
  store i32 1, ptr %field
  call void @last_element_put(ptr %r, i64 %i)
  %v = load i32, ptr %field
  ret i32 %v
}

define internal void @unbounded_put(ptr %r, i64 %i) {
  %array = getelementptr inbounds i8, ptr %r, i64 4
  %j = lshr i64 %i, 4
  %at = getelementptr inbounds i32, ptr %array, i64 %j
  store i32 0, ptr %at
  ret void
}

; CHECK-LABEL: define {{.*}}@unbounded(
; CHECK: ret i32 %v{{$}}
define i32 @unbounded(ptr %r, i64 %i) {
  %field = getelementptr inbounds i8, ptr %r, i64 36
  store i32 1, ptr %field
  call void @unbounded_put(ptr %r, i64 %i)
  %v = load i32, ptr %field
  ret i32 %v
}

define internal void @may_be_negative_put(ptr %r, i64 %i) {
  %array = getelementptr inbounds i8, ptr %r, i64 4
  %at = getelementptr inbounds i32, ptr %array, i64 %i
  store i32 0, ptr %at
  ret void
}

; CHECK-LABEL: define {{.*}}@may_be_negative(
; CHECK: ret i32 %v{{$}}
define i32 @may_be_negative(ptr %r, i64 %i) {
  %field = getelementptr inbounds i8, ptr %r, i64 0
  store i32 1, ptr %field
  call void @may_be_negative_put(ptr %r, i64 %i)
  %v = load i32, ptr %field
  ret i32 %v
}

define internal void @may_wrap_put(ptr %r, i64 %i) {
  %array = getelementptr inbounds i8, ptr %r, i64 4
  %j = lshr i64 %i, 1
  %at = getelementptr i32, ptr %array, i64 %j
  store i32 0, ptr %at
  ret void
}

; CHECK-LABEL: define {{.*}}@may_wrap(
; CHECK: ret i32 %v{{$}}
define i32 @may_wrap(ptr %r, i64 %i) {
  %field = getelementptr inbounds i8, ptr %r, i64 0
  store i32 1, ptr %field
  call void @may_wrap_put(ptr %r, i64 %i)
  %v = load i32, ptr %field
  ret i32 %v
}

define internal void @wraps_in_a_second_step_put(ptr %r, i64 %i) {
  %array = getelementptr inbounds i8, ptr %r, i64 4
  %far = getelementptr inbounds nuw i8, ptr %array, i64 %i
  %near = and i64 %i, 7
  %at = getelementptr i8, ptr %far, i64 %near
  store i32 0, ptr %at
  ret void
}

; CHECK-LABEL: define {{.*}}@wraps_in_a_second_step(
; CHECK: ret i32 %v{{$}}
define i32 @wraps_in_a_second_step(ptr %r, i64 %i) {
  %field = getelementptr inbounds i8, ptr %r, i64 0
  store i32 1, ptr %field
  call void @wraps_in_a_second_step_put(ptr %r, i64 %i)
  %v = load i32, ptr %field
  ret i32 %v
}

define internal void @wraps_in_a_constant_step_put(ptr %r, i64 %i) {
  %array = getelementptr inbounds i8, ptr %r, i64 4
  %far = getelementptr nuw i8, ptr %array, i64 %i
  %at = getelementptr i8, ptr %far, i64 1048576
  store i32 0, ptr %at
  ret void
}

; CHECK-LABEL: define {{.*}}@wraps_in_a_constant_step(
; CHECK: ret i32 %v{{$}}
define i32 @wraps_in_a_constant_step(ptr %r, i64 %i) {
  store i32 1, ptr %r
  call void @wraps_in_a_constant_step_put(ptr %r, i64 %i)
  %v = load i32, ptr %r
  ret i32 %v
}
