; A convergent or strictfp call is not replaced, although the body of its callee is there to see.
; GUARDS: convergent-procedure strictfp-procedure convergent-synchronises
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

@shared = global i32 0
declare i32 @fesetround(i32) strictfp
declare void @barrier() convergent nosync nocallback memory(none)

define internal float @convert(i32 %x, ptr %out) {
  %r = sitofp i32 %x to float
  store float %r, ptr %out
  ret float %r
}

; CHECK-LABEL: define {{.*}}@rounds_two_ways(
; CHECK: store volatile float %up,
; CHECK: ret float %stored
define float @rounds_two_ways(i32 %x, ptr %out) strictfp {
  %near = call float @convert(i32 %x, ptr %out) strictfp
  store volatile float %near, ptr %out
  call i32 @fesetround(i32 2048) strictfp
  %up = call float @convert(i32 %x, ptr %out) strictfp
  %stored = load float, ptr %out
  store volatile float %up, ptr %out
  ret float %stored
}

define internal i32 @identity(i32 %x) convergent {
  ret i32 %x
}

; CHECK-LABEL: define {{.*}}@converges(
; CHECK: add i32 %r, 1
define i32 @converges(i32 %x) convergent {
  %r = call i32 @identity(i32 %x)
  %next = add i32 %r, 1
  ret i32 %next
}

; Other threads may write until all have met.
; CHECK-LABEL: define {{.*}}@meets_the_others(
; CHECK: ret i32 %v
define i32 @meets_the_others() convergent {
  store i32 1, ptr @shared
  call void @barrier()
  %v = load i32, ptr @shared
  ret i32 %v
}
