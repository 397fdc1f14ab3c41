; A module is left alone if it uses a kind that the pass does not know, wherever that stands.
; REQUIRES: assertions
; GUARDS: unclassified-on-instruction unclassified-on-call unclassified-on-function
; GUARDS: unclassified-on-global
; DEFINE: %{pass} = %opt -passes=herbrand-eq -S %s
; RUN: env HERBRAND_FORGET_KIND=nontemporal %{pass} | FileCheck %s
; RUN: env HERBRAND_FORGET_KIND=nomerge %{pass} | FileCheck %s
; RUN: env HERBRAND_FORGET_KIND=cold %{pass} | FileCheck %s
; RUN: env HERBRAND_FORGET_KIND=inreg %{pass} | FileCheck %s
; RUN: env HERBRAND_FORGET_KIND=signext %{pass} | FileCheck %s
; RUN: env HERBRAND_FORGET_KIND=type %{pass} | FileCheck %s
; CHECK: ret i32 %v

; A kind that the module does not use is no matter.
; RUN: env HERBRAND_FORGET_KIND=hot %{pass} | FileCheck %s --check-prefix=UNUSED
; UNUSED: ret i32 3

@level = global i32 0, !type !0

declare signext i8 @declared(i32 inreg) cold

define void @set_level() {
  store i32 3, ptr @level, !nontemporal !1
  ret void
}

define i32 @test() {
  call void @set_level() nomerge
  %v = load i32, ptr @level
  ret i32 %v
}

!0 = !{i64 0, !"level"}
!1 = !{i32 1}
