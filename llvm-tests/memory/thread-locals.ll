; A thread-local variable is followed as long as the thread cannot change.
; GUARDS: thread-local-same-thread
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

@slot = thread_local global i32 0
declare void @yield()

define internal void @set(i32 %x) {
  %p = call ptr @llvm.threadlocal.address(ptr @slot)
  store i32 %x, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@set_by_callee(
; CHECK: ret i32 %x{{$}}
define i32 @set_by_callee(i32 %x) {
  call void @set(i32 %x)
  %p = call ptr @llvm.threadlocal.address(ptr @slot)
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@address_of_the_old_thread(
; CHECK: ret i32 %v{{$}}
define i32 @address_of_the_old_thread(i32 %x) {
  %p = call ptr @llvm.threadlocal.address(ptr @slot)
  call void @yield()
  call void @set(i32 %x)
  %v = load i32, ptr %p
  ret i32 %v
}

define internal void @yield_and_set(ptr %p, i32 %x) {
  call void @yield()
  store i32 %x, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@passed_before_the_move(
; CHECK: ret i32 %v{{$}}
define i32 @passed_before_the_move(i32 %x) {
  %old = call ptr @llvm.threadlocal.address(ptr @slot)
  call void @yield_and_set(ptr %old, i32 %x)
  %p = call ptr @llvm.threadlocal.address(ptr @slot)
  %v = load i32, ptr %p
  ret i32 %v
}
