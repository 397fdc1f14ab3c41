; A speculated load keeps its alias scopes, and later passes believe them.
; GUARDS: scoped-load-vouches scoped-load-speculated decode-scopes
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

; CHECK-LABEL: define {{.*}}@later_load(
; CHECK: add i32 %r, %v{{$}}
define i32 @later_load(ptr %p, ptr %q, i1 %apart) {
  store i32 42, ptr %q, !alias.scope !2
  %spec = load i32, ptr %p, !noalias !2
  %r = select i1 %apart, i32 %spec, i32 0
  %v = load i32, ptr %p
  %sum = add i32 %r, %v
  ret i32 %sum
}

; CHECK-LABEL: define {{.*}}@earlier_load_on_each_path(
; CHECK: add i32 %r, %v{{$}}
define i32 @earlier_load_on_each_path(ptr %p, ptr %q, i1 %apart) {
entry:
  store i32 1, ptr %p
  store i32 42, ptr %q, !alias.scope !2
  %spec = load i32, ptr %p, !noalias !2
  %r = select i1 %apart, i32 %spec, i32 0
  br i1 %apart, label %side, label %join
side:
  store i32 2, ptr %p
  br label %join
join:
  %v = load i32, ptr %p
  %sum = add i32 %r, %v
  ret i32 %sum
}

!0 = distinct !{!0}
!1 = distinct !{!1, !0}
!2 = !{!1}
