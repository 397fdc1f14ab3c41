; A store stays if its value can be read before a callee overwrites it.
; GUARDS: callee-reads-by-pointer wild-read unknown-code-reads overwrite-round-loop
; GUARDS: overwrite-before-return overwrite-call-returns overwrite-covers overwrite-base
; GUARDS: overwrite-stays overwrite-before-resume
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

@sink = global i32 0
declare void @may_throw() memory(none)
declare void @peek() nounwind willreturn memory(read)
declare void @unknown() nounwind willreturn

define void @reader(ptr %q) nounwind willreturn {
  %v = load i32, ptr %q
  store i32 %v, ptr @sink
  ret void
}

define void @distant_reader(ptr %slot) nounwind willreturn {
  %q = load ptr, ptr %slot
  call void @reader(ptr %q)
  ret void
}

define internal void @only_sometimes_callee(ptr %p, ptr %q, i1 %c) {
  br i1 %c, label %yes, label %no
yes:
  store i32 1, ptr %p
  br label %no
no:
  ret void
}

; CHECK-LABEL: define {{.*}}@only_sometimes(
; CHECK: store i32 7,
define void @only_sometimes(ptr %p, ptr %q, i1 %c) {
  store i32 7, ptr %p
  call void @only_sometimes_callee(ptr %p, ptr %q, i1 %c)
  ret void
}

define internal void @read_through_another_pointer_callee(ptr %p, ptr %q, i1 %c) {
  %v = load i32, ptr %q
  store i32 %v, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@read_through_another_pointer(
; CHECK: store i32 7,
define void @read_through_another_pointer(ptr %p, ptr %q, i1 %c) {
  store i32 7, ptr %p
  call void @read_through_another_pointer_callee(ptr %p, ptr %q, i1 %c)
  ret void
}

define internal void @read_in_a_callee_callee(ptr %p, ptr %q, i1 %c) {
  call void @reader(ptr %q)
  store i32 1, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@read_in_a_callee(
; CHECK: store i32 7,
define void @read_in_a_callee(ptr %p, ptr %q, i1 %c) {
  store i32 7, ptr %p
  call void @read_in_a_callee_callee(ptr %p, ptr %q, i1 %c)
  ret void
}

define internal void @read_through_a_loaded_pointer_callee(ptr %p, ptr %q, i1 %c) {
  %slot = alloca ptr
  store ptr %q, ptr %slot
  call void @distant_reader(ptr %slot)
  store i32 1, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@read_through_a_loaded_pointer(
; CHECK: store i32 7,
define void @read_through_a_loaded_pointer(ptr %p, ptr %q, i1 %c) {
  store i32 7, ptr %p
  call void @read_through_a_loaded_pointer_callee(ptr %p, ptr %q, i1 %c)
  ret void
}

define internal void @read_by_a_handler_callee(ptr %p, ptr %q, i1 %c) {
  call void @may_throw()
  store i32 1, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@read_by_a_handler(
; CHECK: store i32 7,
define void @read_by_a_handler(ptr %p, ptr %q, i1 %c) {
  store i32 7, ptr %p
  call void @read_by_a_handler_callee(ptr %p, ptr %q, i1 %c)
  ret void
}

define internal void @read_by_pure_code_callee(ptr %p, ptr %q, i1 %c) {
  call void @peek()
  store i32 1, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@read_by_pure_code(
; CHECK: store i32 7,
define void @read_by_pure_code(ptr %p, ptr %q, i1 %c) {
  store i32 7, ptr %p
  call void @read_by_pure_code_callee(ptr %p, ptr %q, i1 %c)
  ret void
}

define internal void @read_by_unknown_code_callee(ptr %p, ptr %q, i1 %c) {
  call void @unknown()
  store i32 1, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@read_by_unknown_code(
; CHECK: store i32 7,
define void @read_by_unknown_code(ptr %p, ptr %q, i1 %c) {
  store i32 7, ptr %p
  call void @read_by_unknown_code_callee(ptr %p, ptr %q, i1 %c)
  ret void
}

define internal void @read_by_another_thread_callee(ptr %p, ptr %q, i1 %c) {
  fence release
  store i32 1, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@read_by_another_thread(
; CHECK: store i32 7,
define void @read_by_another_thread(ptr %p, ptr %q, i1 %c) {
  store i32 7, ptr %p
  call void @read_by_another_thread_callee(ptr %p, ptr %q, i1 %c)
  ret void
}

define internal void @in_part_callee(ptr %p, ptr %q, i1 %c) {
  br i1 %c, label %yes, label %no
yes:
  store i32 1, ptr %p
  ret void
no:
  store i16 1, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@in_part(
; CHECK: store i32 7,
define void @in_part(ptr %p, ptr %q, i1 %c) {
  store i32 7, ptr %p
  call void @in_part_callee(ptr %p, ptr %q, i1 %c)
  ret void
}

define internal void @elsewhere_callee(ptr %p, ptr %q, i1 %c) {
  br i1 %c, label %yes, label %no
yes:
  store i32 1, ptr %p
  ret void
no:
  store i32 1, ptr %q
  ret void
}

; CHECK-LABEL: define {{.*}}@elsewhere(
; CHECK: store i32 7,
define void @elsewhere(ptr %p, ptr %q, i1 %c) {
  store i32 7, ptr %p
  call void @elsewhere_callee(ptr %p, ptr %q, i1 %c)
  ret void
}

define internal void @in_a_copy_callee(ptr byval(i32) %p, ptr %q, i1 %c) {
  store i32 1, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@in_a_copy(
; CHECK: store i32 7,
define void @in_a_copy(ptr %p, ptr %q, i1 %c) {
  store i32 7, ptr %p
  call void @in_a_copy_callee(ptr byval(i32) %p, ptr %q, i1 %c)
  ret void
}

define internal void @set(ptr %p) {
  store i32 1, ptr %p
  ret void
}

; The call in the next round writes another element.
; CHECK-LABEL: define {{.*}}@in_the_next_round(
; CHECK: store i32 7,
define void @in_the_next_round(ptr %array, i1 %c) {
entry:
  br label %loop
loop:
  %i = phi i64 [ 0, %entry ], [ %next, %loop ], [ %next, %last ]
  %p = getelementptr i32, ptr %array, i64 %i
  %next = add i64 %i, 1
  store i32 7, ptr %p
  br i1 %c, label %loop, label %last
last:
  call void @set(ptr %p)
  br label %loop
}

@flag = internal global i32 0

define internal void @raise() {
  %old = call i32 @nothing()
  store i32 1, ptr @flag
  ret void
}

define internal i32 @nothing() nounwind willreturn {
  ret i32 0
}

; Each store makes the other useless, and one has to stay.
; CHECK-LABEL: define {{.*}}@stored_twice(
; CHECK: store i32 1, ptr @flag
define void @stored_twice() {
  store i32 1, ptr @flag
  call void @raise()
  ret void
}

define i32 @flag_is_read() {
  %v = load i32, ptr @flag
  ret i32 %v
}

declare i32 @personality(...)

; CHECK-LABEL: define {{.*}}@read_after_resuming(
; CHECK: store i32 7,
define void @read_after_resuming(ptr %p, i1 %c) personality ptr @personality {
entry:
  invoke void @may_throw() to label %done unwind label %cleanup
cleanup:
  %pad = landingpad { ptr, i32 } cleanup
  store i32 7, ptr %p
  br i1 %c, label %handled, label %rethrow
handled:
  call void @set(ptr %p)
  br label %done
rethrow:
  resume { ptr, i32 } %pad
done:
  ret void
}
