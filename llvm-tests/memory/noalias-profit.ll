; `noalias` has its function simplified again, which pays only for the speed of a loop whose calls,
; if it has any, only report checks that fail.
; RUN: %opt -passes=herbrand-eq -S %s | FileCheck %s --check-prefixes=CHECK,PROFIT
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s --check-prefixes=CHECK,ALWAYS

declare void @unknown()

; CHECK: define {{.*}}@plain_loop(ptr noalias
define internal void @plain_loop(ptr nocapture %p, ptr %q, i1 %c) {
entry:
  br label %loop
loop:
  %v = load i32, ptr %p
  store i32 %v, ptr %q
  br i1 %c, label %loop, label %done
done:
  ret void
}

; PROFIT: define {{.*}}@for_size(ptr {{(nocapture|captures\(none\))}} %p,
; ALWAYS: define {{.*}}@for_size(ptr noalias
define internal void @for_size(ptr nocapture %p, ptr %q, i1 %c) optsize {
entry:
  br label %loop
loop:
  %v = load i32, ptr %p
  store i32 %v, ptr %q
  br i1 %c, label %loop, label %done
done:
  ret void
}

; PROFIT: define {{.*}}@loop_with_a_call(ptr {{(nocapture|captures\(none\))}} %p,
; ALWAYS: define {{.*}}@loop_with_a_call(ptr noalias
define internal void @loop_with_a_call(ptr nocapture %p, ptr %q, i1 %c) {
entry:
  br label %loop
loop:
  %v = load i32, ptr %p
  store i32 %v, ptr %q
  call void @unknown()
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK: define {{.*}}@loop_with_a_report(ptr noalias
define internal void @loop_with_a_report(ptr nocapture %p, i1 %c) {
entry:
  br label %loop
loop:
  %v = load i1, ptr %p
  br i1 %v, label %latch, label %report
report:
  call void @unknown()
  br label %latch
latch:
  br i1 %c, label %loop, label %done
done:
  ret void
}

define void @caller(ptr %q, i1 %c) {
  %local = alloca i32
  call void @plain_loop(ptr %local, ptr %q, i1 %c)
  call void @loop_with_a_report(ptr %local, i1 %c)
  call void @for_size(ptr %local, ptr %q, i1 %c)
  call void @loop_with_a_call(ptr %local, ptr %q, i1 %c)
  ret void
}
