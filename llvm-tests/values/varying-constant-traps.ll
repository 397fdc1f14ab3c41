; A constant that differs from thread to thread, or from use to use, replaces no parameter.
; GUARDS: thread-local-constant undef-constant constant-parts
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

@mine = thread_local global [2 x i32] zeroinitializer
@holds_undef = global i32 undef
declare void @may_change_thread()
declare void @use(...)

; CHECK-LABEL: define {{.*}}@callee(
; CHECK: @use(ptr %whole, ptr %part, <2 x i32> %half_undef, ptr @holds_undef)
define internal void @callee(ptr %whole, ptr %part, <2 x i32> %half_undef, ptr %fixed) {
  call void @may_change_thread()
  call void (...) @use(ptr %whole, ptr %part, <2 x i32> %half_undef, ptr %fixed)
  ret void
}

define void @caller() {
  call void @callee(ptr @mine, ptr getelementptr (i8, ptr @mine, i64 4), <2 x i32> <i32 1, i32 undef>, ptr @holds_undef)
  ret void
}
