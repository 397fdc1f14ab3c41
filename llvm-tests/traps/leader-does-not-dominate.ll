; RUN: %opt -passes=herbrand-eq -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; Tempting: %b is the same term as %a, so use %a; wrong because %a is computed on the other branch only.
target triple = "x86_64-pc-linux-gnu"

; The verifier is the judge; any valid result is accepted.
; CHECK-LABEL: define {{.*}}@test(
define i32 @test(i32 %x, i1 %c) {
entry:
  br i1 %c, label %left, label %right
left:
  %a = add i32 %x, 1
  ret i32 %a
right:
  %b = add i32 %x, 1
  ret i32 %b
}
