; A program that supplies `errno`, here under an alias, may keep it in a field or in a local.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

target triple = "x86_64-unknown-linux-gnu"

@task = internal global { i32, i32 } zeroinitializer
@current = internal global ptr @task
@__errno_location = weak alias ptr (), ptr @current_errno

define ptr @current_errno() {
  %place = load ptr, ptr @current
  ret ptr %place
}

declare i64 @strtol(ptr readonly, ptr, i32) nounwind willreturn

; CHECK-LABEL: define {{.*}}@within_a_wider_access(
; CHECK: ret i64 %status
define i64 @within_a_wider_access(ptr %text) {
  store i64 0, ptr @task
  call i64 @strtol(ptr %text, ptr null, i32 10)
  %status = load i64, ptr @task
  ret i64 %status
}

; CHECK-LABEL: define {{.*}}@in_a_local(
; CHECK: ret i32 %code
define i32 @in_a_local(ptr %text) {
  %own = alloca i32
  store ptr %own, ptr @current
  store i32 0, ptr %own
  call i64 @strtol(ptr %text, ptr null, i32 10)
  %code = load i32, ptr %own
  store ptr @task, ptr @current
  ret i32 %code
}
