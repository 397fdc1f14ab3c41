; `trace=NAME` prints the decisions on one function, and changes nothing.
; RUN: %opt -passes='herbrand-eq<trace=traced>' -S %s -o %t.traced 2>&1 | FileCheck %s --implicit-check-not=%%other
; RUN: %opt -passes=herbrand-eq -S %s -o %t.plain 2>&1 | count 0
; RUN: diff %t.traced %t.plain
; RUN: %opt -passes='herbrand-eq<trace=absent>' -disable-output %s 2>&1 | count 0
; RUN: %opt -passes='herbrand-eq<trace=traced;proof-steps=0>' -disable-output %s 2>&1 \
; RUN:   | FileCheck %s --check-prefix=STARVED

; CHECK: herbrand-eq: trace: %lost: may be written by store in %done
; CHECK: herbrand-eq: trace: %same: %a and %b same bits? yes, by solver
; CHECK: %same: replaced by true (rewrite.compares, proved-by.solver)
; CHECK: %b: candidate %a
; CHECK: %b: %a and %b exactly equal? no proof
; CHECK: %b: candidate refused: it may be poison or undef
; CHECK: %v: replaced by %x (rewrite.loads, proved-by.memory)
; CHECK: %next: %w - %x constant? yes, 1, by linear
; CHECK: store in %entry: removed (rewrite.stores, proved-by.memory)
; CHECK: %again: replaced by true (rewrite.conditions, proved-by.conditions)

; RUN: %opt -passes='herbrand-eq<trace=traced;early>' -disable-output %s 2>&1 | FileCheck %s --check-prefix=EARLY
; EARLY: herbrand-eq: trace (early): %far: kept: it unlocks nothing

; STARVED: herbrand-eq: trace: %same: ran out of proof-steps

declare void @use(...) nosync memory(inaccessiblemem: write)

define internal i32 @triple(i32 %x) {
  %y = mul i32 %x, 3
  ret i32 %y
}

define void @traced(i32 %x, ptr %p, ptr %q, i1 %c) {
entry:
  %a = mul nsw i32 %x, 3
  %b = call i32 @triple(i32 %x)
  %same = icmp eq i32 %a, %b
  store i32 %x, ptr %p
  %v = load i32, ptr %p
  store i32 %v, ptr %p
  %w = add i32 %x, 1
  %next = icmp ne i32 %w, %x
  call void (...) @use(i32 %a, i32 %b, i1 %same, i32 %v, i1 %next)
  br i1 %c, label %then, label %done
then:
  %again = icmp eq i1 %c, true
  %far = load i32, ptr %p
  call void (...) @use(i1 %again, i32 %far)
  br label %done
done:
  store i32 0, ptr %q
  %lost = load i32, ptr %p
  call void (...) @use(i32 %lost)
  ret void
}

define i32 @not_traced(ptr %p) {
  store i32 7, ptr %p
  %other = load i32, ptr %p
  ret i32 %other
}
