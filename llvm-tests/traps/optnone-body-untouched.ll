; RUN: %opt -passes=herbrand-eq -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; Tempting: %b == %a; the equality holds but optnone asks for the body to be left as written (a convention, not a miscompile).
target triple = "x86_64-pc-linux-gnu"

; CHECK-LABEL: define {{.*}}@test(
; CHECK-NEXT: %a = add i32 %x, 1
; CHECK-NEXT: %b = add i32 %x, 1
; CHECK-NEXT: %same = icmp eq i32 %a, %b
; CHECK-NEXT: ret i1 %same
define i1 @test(i32 %x) noinline optnone {
  %a = add i32 %x, 1
  %b = add i32 %x, 1
  %same = icmp eq i32 %a, %b
  ret i1 %same
}
