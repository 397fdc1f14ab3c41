; A load that breaks its tag in one call and keeps it in the next is poison only in the first.
; GUARDS: varying-annotation
; RUN: %opt -passes='herbrand-eq<no-profit;no-loads>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

define i32 @sets(ptr %number, ptr %other, i32 %x) {
  store i32 %x, ptr %number, !tbaa !3
  store float 1.0, ptr %other, !tbaa !4
  %found = load i32, ptr %number, !tbaa !3
  ret i32 %found
}

; CHECK: ret i32 %found
; CHECK: %chosen = select i1 %wants_first, i32 %first, i32 %second
define i32 @calls_twice(ptr %p, ptr %q, ptr %r, i32 %x, i1 %wants_first) {
  %first = call i32 @sets(ptr %p, ptr %q, i32 %x)
  %second = call i32 @sets(ptr %p, ptr %r, i32 %x)
  %chosen = select i1 %wants_first, i32 %first, i32 %second
  ret i32 %chosen
}

!0 = !{!"char", !{!"root"}, i64 0}
!1 = !{!"int", !0, i64 0}
!2 = !{!"float", !0, i64 0}
!3 = !{!1, !1, i64 0}
!4 = !{!2, !2, i64 0}
