; `verify` checks only where poison would be undefined behaviour. Here the load breaks its tag, so
; it is poison, and the program ignores it.
; RUN: %opt -passes='herbrand-eq<verify;no-profit;stats>' %s -o %t.bc 2>&1 | FileCheck %s
; RUN: clang -w %t.bc -o %t && %t
; CHECK: herbrand-eq: verify.skipped 1
target triple = "x86_64-pc-linux-gnu"

@word = global i32 0

define void @write_float(ptr %p) noinline {
  store float 1.0, ptr %p, !tbaa !3
  ret void
}

define i32 @read_if_integer(ptr %p, ptr %q, i1 %is_integer) noinline {
  store i32 7, ptr %p, !tbaa !4
  call void @write_float(ptr %q)
  %speculated = load i32, ptr %p, !tbaa !4
  %r = select i1 %is_integer, i32 %speculated, i32 0
  ret i32 %r
}

define i32 @main() {
  %p = load volatile ptr, ptr @address
  %q = load volatile ptr, ptr @address
  %r = call i32 @read_if_integer(ptr %p, ptr %q, i1 false)
  ret i32 %r
}

@address = global ptr @word

!0 = !{!"root"}
!1 = !{!"float", !0}
!2 = !{!"int", !0}
!3 = !{!1, !1, i64 0}
!4 = !{!2, !2, i64 0}
