; RUN: %opt -passes=herbrand-eq -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; Tempting: two operand-free memory(none) calls give one token; false because a token stands for the instruction that made it.
target triple = "x86_64-pc-linux-gnu"

declare token @llvm.experimental.convergence.anchor()
declare void @exchange(i32) convergent

; CHECK-LABEL: define {{.*}}@test(
; CHECK: {{^}}some:
; CHECK: [[T:%[^ ]+]] = {{.*}}call token @llvm.experimental.convergence.anchor()
; CHECK: call void @exchange(i32 {{.*}}2) {{.*}}"convergencectrl"(token [[T]])
define void @test(i1 %c) convergent {
entry:
  %a = call token @llvm.experimental.convergence.anchor()
  call void @exchange(i32 1) [ "convergencectrl"(token %a) ]
  br i1 %c, label %some, label %done
some:
  %b = call token @llvm.experimental.convergence.anchor()
  call void @exchange(i32 2) [ "convergencectrl"(token %b) ]
  br label %done
done:
  ret void
}
