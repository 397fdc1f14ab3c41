; Declared functions that only read are reused and hoisted.
; GUARDS: callee-writes-inaccessible hoisted-call-invariant hoisted-call-returns
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

@count = internal global i32 0

define internal void @tick() nounwind willreturn {
  %n = load i32, ptr @count
  %next = add i32 %n, 1
  store i32 %next, ptr @count
  ret void
}

declare i64 @strlen(ptr) memory(argmem: read) nounwind willreturn
declare i64 @pure(ptr) memory(read) nounwind willreturn
declare i64 @may_not_return(ptr) memory(argmem: read) nounwind
declare void @change_state() memory(inaccessiblemem: write) nosync nounwind willreturn
declare void @may_exit() memory(none)

define internal void @uses_its_stack() nounwind willreturn {
  %local = alloca i32
  store i32 1, ptr %local
  ret void
}

; CHECK-LABEL: define {{.*}}@length_twice(
; CHECK: add i64 %first, %first{{$}}
define i64 @length_twice(ptr %p) {
  %first = call i64 @strlen(ptr %p)
  call void @tick()
  %second = call i64 @strlen(ptr %p)
  %sum = add i64 %first, %second
  ret i64 %sum
}

; CHECK-LABEL: define {{.*}}@pure_twice(
; CHECK: add i64 %first, %first{{$}}
define i64 @pure_twice(ptr %p) {
  %first = call i64 @pure(ptr %p)
  call void @uses_its_stack()
  %second = call i64 @pure(ptr %p)
  %sum = add i64 %first, %second
  ret i64 %sum
}

; CHECK-LABEL: define {{.*}}@pure_may_call_back(
; CHECK: add i64 %first, %second{{$}}
define i64 @pure_may_call_back(ptr %p) {
  %first = call i64 @pure(ptr %p)
  call void @tick()
  %second = call i64 @pure(ptr %p)
  %sum = add i64 %first, %second
  ret i64 %sum
}

; CHECK-LABEL: define {{.*}}@pure_reads_hidden_state(
; CHECK: add i64 %first, %second{{$}}
define i64 @pure_reads_hidden_state(ptr %p) {
  %first = call i64 @pure(ptr %p)
  call void @change_state()
  %second = call i64 @pure(ptr %p)
  %sum = add i64 %first, %second
  ret i64 %sum
}

; CHECK-LABEL: define {{.*}}@text_changes(
; CHECK: add i64 %first, %second{{$}}
define i64 @text_changes(ptr %p) {
  %first = call i64 @strlen(ptr %p)
  store i8 0, ptr %p
  %second = call i64 @strlen(ptr %p)
  %sum = add i64 %first, %second
  ret i64 %sum
}

; CHECK-LABEL: define {{.*}}@length_in_a_loop(
; CHECK: call i64 @strlen(
; CHECK: loop:
define i64 @length_in_a_loop(ptr %p, i1 %c) {
entry:
  br label %loop
loop:
  %n = call i64 @strlen(ptr %p)
  call void @tick()
  br i1 %c, label %loop, label %done
done:
  ret i64 %n
}

; CHECK-LABEL: define {{.*}}@text_changes_in_the_loop(
; CHECK: loop:
; CHECK: call i64 @strlen(
define i64 @text_changes_in_the_loop(ptr %p, i1 %c) {
entry:
  br label %loop
loop:
  %n = call i64 @strlen(ptr %p)
  store i8 0, ptr %p
  br i1 %c, label %loop, label %done
done:
  ret i64 %n
}

; CHECK-LABEL: define {{.*}}@loop_may_end_first(
; CHECK: loop:
; CHECK: call i64 @strlen(
define i64 @loop_may_end_first(ptr %p, i1 %c) {
entry:
  br label %loop
loop:
  call void @may_exit()
  %n = call i64 @strlen(ptr %p)
  call void @tick()
  br i1 %c, label %loop, label %done
done:
  ret i64 %n
}

; CHECK-LABEL: define {{.*}}@must_not_overtake_an_effect(
; CHECK-NOT: call
; CHECK: loop:
; CHECK: call i64 @may_not_return(
define i64 @must_not_overtake_an_effect(ptr %p, i1 %c) {
entry:
  br label %loop
loop:
  call void @tick()
  %n = call i64 @may_not_return(ptr %p)
  call void @tick()
  br i1 %c, label %loop, label %done
done:
  ret i64 %n
}
