; `stats` counts each rewrite for one prover.
; RUN: %opt -passes='herbrand-eq<stats>' -disable-output %s 2>&1 | FileCheck %s --implicit-check-not=rewrite
; CHECK: rewrite.values 1
; CHECK: rewrite.loads 1
; CHECK: rewrite.compares 4
; CHECK: rewrite.conditions 1
; CHECK:      proved-by.memory 1
; CHECK-NEXT: proved-by.congruence 1
; CHECK-NEXT: proved-by.solver 3
; CHECK-NEXT: proved-by.linear 1
; CHECK-NEXT: proved-by.conditions 1

; Congruence alone cannot follow templates that are out of step.
; RUN: %opt -passes='herbrand-eq<stats;no-solver>' -disable-output %s 2>&1 \
; RUN:   | FileCheck %s --check-prefix=NO-SOLVER --implicit-check-not=solver
; NO-SOLVER: rewrite.compares 2

declare i1 @more()
declare i32 @f(i32 noundef) memory(none)

define i32 @memory(ptr %p) {
  store i32 7, ptr %p
  %x = load i32, ptr %p
  ret i32 %x
}

define i1 @congruence(i32 %x, i32 %y) {
  %a = udiv i32 %x, %y
  br label %next
next:
  %b = udiv i32 %x, %y
  %same = icmp eq i32 %a, %b
  ret i1 %same
}

define internal { i32, i32 } @descend(i32 %x, i32 %y) {
entry:
  %again = call i1 @more()
  br i1 %again, label %deeper, label %done
deeper:
  %x.before = call i32 @f(i32 %x)
  %inner = call { i32, i32 } @descend(i32 %x.before, i32 %y)
  %x.inner = extractvalue { i32, i32 } %inner, 0
  %y.inner = extractvalue { i32, i32 } %inner, 1
  %y.after = call i32 @f(i32 %y.inner)
  br label %done
done:
  %x.out = phi i32 [ %x, %entry ], [ %x.inner, %deeper ]
  %y.out = phi i32 [ %y, %entry ], [ %y.after, %deeper ]
  %half = insertvalue { i32, i32 } poison, i32 %x.out, 0
  %both = insertvalue { i32, i32 } %half, i32 %y.out, 1
  ret { i32, i32 } %both
}

; The second comparison is answered from the table of what is known, and still counts for the solver.
define i1 @solver(i32 %x) {
  %both = call { i32, i32 } @descend(i32 %x, i32 %x)
  %a = extractvalue { i32, i32 } %both, 0
  %b = extractvalue { i32, i32 } %both, 1
  %same = icmp eq i32 %a, %b
  %less = icmp ult i32 %a, %b
  %either = xor i1 %same, %less
  ret i1 %either
}

define i1 @linear(i32 %x) {
  %y = add i32 %x, 3
  %same = icmp eq i32 %x, %y
  ret i1 %same
}

define i1 @conditions(i32 %x) {
  %is_small = icmp ult i32 %x, 5
  call void @llvm.assume(i1 %is_small)
  %is_large = icmp ugt i32 %x, 4
  ret i1 %is_large
}
