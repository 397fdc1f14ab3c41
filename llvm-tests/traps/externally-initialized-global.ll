; RUN: %opt -passes=herbrand-eq -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; Tempting: an internal global that is never stored equals its initializer; false because the loader fills it in.
target triple = "x86_64-pc-linux-gnu"

@g = internal externally_initialized global i32 0

; CHECK-LABEL: define {{.*}}@test(
; CHECK: [[V:%[^ ]+]] = load i32, ptr @g
; CHECK: ret i32 [[V]]
define i32 @test() {
  %v = load i32, ptr @g
  ret i32 %v
}
