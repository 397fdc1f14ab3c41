; RUN: %opt -passes=herbrand-eq -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; Tempting: %r == %x, so return %x; the equality holds but the ret after a musttail call must use the call.
target triple = "x86_64-pc-linux-gnu"

@log = global i32 0

define internal i32 @record(i32 %v) {
  store volatile i32 %v, ptr @log
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@test(
; CHECK: [[R:%[^ ]+]] = musttail call {{.*}}@record(
; CHECK-NEXT: ret i32 [[R]]
define i32 @test(i32 %x) {
  %r = musttail call i32 @record(i32 %x)
  ret i32 %r
}
