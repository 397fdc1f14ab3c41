; RUN: %opt -passes=herbrand-eq -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; Tempting: the same memory(none) call gives %b == %a; false because a convergent call depends on which threads reach it.
target triple = "x86_64-pc-linux-gnu"

declare i32 @active_lanes() convergent nounwind willreturn memory(none)

; CHECK-LABEL: define {{.*}}@test(
; CHECK: {{^}}some:
; CHECK: [[B:%[^ ]+]] = {{.*}}call {{.*}}@active_lanes()
; CHECK: sub i32 %a, [[B]]
define i32 @test(i1 %c) convergent {
entry:
  %a = call i32 @active_lanes()
  br i1 %c, label %some, label %rest
some:
  %b = call i32 @active_lanes()
  %d = sub i32 %a, %b
  ret i32 %d
rest:
  ret i32 %a
}
