; What all callers pass, and what a callee returns.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s

declare void @use(...)

; CHECK-LABEL: define {{.*}}@callee(
; CHECK: @use(i32 %a, i32 %a, i32 7, ptr %p, ptr %p)
define internal void @callee(i32 %a, i32 %b, i32 %k, ptr %p, ptr %q) {
  call void (...) @use(i32 %a, i32 %b, i32 %k, ptr %p, ptr %q)
  ret void
}

; CHECK-LABEL: define {{.*}}@derived(
; CHECK: @use(i32 %masked)
define internal void @derived(i32 %x, i32 %masked) {
  %again = and i32 %x, 255
  call void (...) @use(i32 %again)
  ret void
}

; Comparing needs no provenance, so the attribute is no obstacle.
; CHECK-LABEL: define {{.*}}@compares(
; CHECK: ret i1 true
define internal i1 @compares(ptr noalias %p, ptr readonly %q) {
  %same = icmp uge ptr %p, %q
  ret i1 %same
}

define void @callers(i32 %x, i32 %y, ptr %p) {
  call void @callee(i32 %x, i32 %x, i32 7, ptr %p, ptr %p)
  call void @callee(i32 %y, i32 %y, i32 7, ptr null, ptr null)
  %m = and i32 %y, 255
  call void @derived(i32 %y, i32 %m)
  call i1 @compares(ptr %p, ptr %p)
  ret void
}

define internal i32 @logs(i32 %x) {
  call void (...) @use(i32 %x)
  ret i32 %x
}

; CHECK-LABEL: define {{.*}}@call_with_effects_stays(
; CHECK: call i32 @logs(i32 %x)
; CHECK: @use(i32 %x)
define void @call_with_effects_stays(i32 %x) {
  %r = call i32 @logs(i32 %x)
  call void (...) @use(i32 %r)
  ret void
}

define internal i32 @identity(i32 %x) memory(none) nounwind willreturn {
  ret i32 %x
}

; CHECK-LABEL: define {{.*}}@dead_call_goes(
; CHECK-NEXT: @use(i32 %x)
define void @dead_call_goes(i32 %x) {
  %r = call i32 @identity(i32 %x)
  call void (...) @use(i32 %r)
  ret void
}
