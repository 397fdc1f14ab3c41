; `errno` may be in a global of the module.
; GUARDS: errno-defined-here
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

target triple = "x86_64-unknown-linux-gnu"

; A C library that is linked as bitcode, in part.
@errno = global i32 0

@last_error = internal global i32 0

define ptr @__errno_location() {
  ret ptr @last_error
}

declare i64 @strtol(ptr readonly, ptr, i32) nounwind willreturn

; CHECK-LABEL: define {{.*}}@defined_here(
; CHECK: ret i32 %code
define i32 @defined_here(ptr %text) {
  store i32 0, ptr @errno
  call i64 @strtol(ptr %text, ptr null, i32 10)
  %code = load i32, ptr @errno
  ret i32 %code
}

; CHECK-LABEL: define {{.*}}@supplied_by_the_program(
; CHECK: ret i32 %own
define i32 @supplied_by_the_program(ptr %text) {
  store i32 0, ptr @last_error
  call i64 @strtol(ptr %text, ptr null, i32 10)
  %own = load i32, ptr @last_error
  ret i32 %own
}
