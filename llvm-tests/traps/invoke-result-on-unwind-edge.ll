; RUN: %opt -passes=herbrand-eq -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; Tempting: %b == %a and the block of %a dominates the pad; wrong because an invoke has no result on its unwind edge.
target triple = "x86_64-pc-linux-gnu"

declare void @may_throw()
declare i32 @__gxx_personality_v0(...)

define internal i32 @next(i32 %v) {
  call void @may_throw()
  %r = add i32 %v, 1
  ret i32 %r
}

; The verifier is the judge; any valid result is accepted.
; CHECK-LABEL: define {{.*}}@test(
define i32 @test(i32 %x) personality ptr @__gxx_personality_v0 {
entry:
  %a = invoke i32 @next(i32 %x) to label %done unwind label %caught
done:
  ret i32 %a
caught:
  %pad = landingpad { ptr, i32 } catch ptr null
  %b = add i32 %x, 1
  ret i32 %b
}
