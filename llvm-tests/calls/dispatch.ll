; A function pointer stays known through a loop that calls it, if its callee leaves it alone.
; GUARDS: target-writes-cell
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

@steady_table = constant [2 x ptr] [ptr @replaces_itself, ptr @steady]
@fickle_table = constant [2 x ptr] [ptr @steady, ptr @replaces_itself]
@variable_table = global [2 x ptr] [ptr @steady, ptr @steady]
declare void @elsewhere(ptr)

define void @construct(ptr %object, ptr %behaviour) {
  store ptr %behaviour, ptr %object
  ret void
}

define void @steady(ptr %object) {
  %state = getelementptr i8, ptr %object, i64 8
  store i64 1, ptr %state
  ret void
}

define void @replaces_itself(ptr %object) {
  store ptr @elsewhere, ptr %object
  ret void
}

; CHECK-LABEL: define {{.*}}@through_a_pointer(
; CHECK: call void @steady(
define void @through_a_pointer(ptr %object, ptr %other, i1 %c) {
entry:
  call void @construct(ptr %object, ptr @steady)
  br label %loop
loop:
  %f = load ptr, ptr %object
  call void %f(ptr %object)
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@through_a_table(
; CHECK: getelementptr i8, ptr @steady_table, i64 8
define void @through_a_table(ptr %object, ptr %other, i1 %c) {
entry:
  call void @construct(ptr %object, ptr @steady_table)
  br label %loop
loop:
  %table = load ptr, ptr %object
  %slot = getelementptr i8, ptr %table, i64 8
  %f = load ptr, ptr %slot
  call void %f(ptr %object)
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@callee_replaces_the_pointer(
; CHECK: load ptr, ptr %object
define void @callee_replaces_the_pointer(ptr %object, ptr %other, i1 %c) {
entry:
  call void @construct(ptr %object, ptr @replaces_itself)
  br label %loop
loop:
  %f = load ptr, ptr %object
  call void %f(ptr %object)
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@callee_replaces_the_table(
; CHECK: load ptr, ptr %object
define void @callee_replaces_the_table(ptr %object, ptr %other, i1 %c) {
entry:
  call void @construct(ptr %object, ptr @fickle_table)
  br label %loop
loop:
  %table = load ptr, ptr %object
  %slot = getelementptr i8, ptr %table, i64 8
  %f = load ptr, ptr %slot
  call void %f(ptr %object)
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@table_may_change(
; CHECK: load ptr, ptr %object
define void @table_may_change(ptr %object, ptr %other, i1 %c) {
entry:
  call void @construct(ptr %object, ptr @variable_table)
  br label %loop
loop:
  %table = load ptr, ptr %object
  %slot = getelementptr i8, ptr %table, i64 8
  %f = load ptr, ptr %slot
  call void %f(ptr %object)
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@callee_is_unknown(
; CHECK: load ptr, ptr %object
define void @callee_is_unknown(ptr %object, ptr %other, i1 %c) {
entry:
  call void @construct(ptr %object, ptr @elsewhere)
  br label %loop
loop:
  %f = load ptr, ptr %object
  call void %f(ptr %object)
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@another_pointer_is_called(
; CHECK: load ptr, ptr %object
define void @another_pointer_is_called(ptr %object, ptr %other, i1 %c) {
entry:
  call void @construct(ptr %object, ptr @steady)
  br label %loop
loop:
  %f = load ptr, ptr %object
  call void %f(ptr %object)
  %g = load ptr, ptr %other
  call void %g(ptr %object)
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@only_one_target(
; CHECK: call void @steady(
define void @only_one_target(ptr %object, i1 %c) {
  %f = select i1 %c, ptr @steady, ptr null
  call void %f(ptr %object)
  ret void
}
