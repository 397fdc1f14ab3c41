; No inliner forces a call that was indirect into a function that its callee does not fit. Calls that
; the program wrote stay forced, and so do all calls of a function that fits everywhere.
; GUARDS: forced-callee-fits forced-indirect-call inlined-body-is-final inlined-attributes
; RUN: %opt -passes='herbrand-eq,function(instcombine<no-verify-fixpoint>),always-inline' -S %s \
; RUN:   | FileCheck %s

target triple = "x86_64-unknown-linux-gnu"

@chosen = global ptr null
declare void @body()

define void @choose(ptr %f) noinline {
  store ptr %f, ptr @chosen
  ret void
}

define internal void @plain() alwaysinline {
  call void @body()
  ret void
}

define internal void @wide() alwaysinline "target-features"="+avx2" {
  call void @body()
  ret void
}

define internal void @unforced() "target-features"="+avx2" {
  call void @body()
  ret void
}

define weak void @overridable() alwaysinline {
  call void @body()
  ret void
}

define internal void @strict() alwaysinline strictfp {
  call void @body() strictfp
  ret void
}

; CHECK-LABEL: define void @fits(
; CHECK: call void @body()
define void @fits() {
  call void @choose(ptr @plain)
  %f = load ptr, ptr @chosen
  call void %f()
  ret void
}

; CHECK-LABEL: define void @written(
; CHECK-NEXT: call void @body()
define void @written() {
  call void @wide()
  ret void
}

; CHECK-LABEL: define void @other_features(
; CHECK: call void @wide()
define void @other_features() {
  call void @choose(ptr @wide)
  %f = load ptr, ptr @chosen
  call void %f()
  ret void
}

; CHECK-LABEL: define void @flattened(
; CHECK: call void @unforced()
define void @flattened() {
  call void @choose(ptr @unforced)
  %f = load ptr, ptr @chosen
  call void %f() alwaysinline
  ret void
}

; CHECK-LABEL: define void @other_body(
; CHECK: call void @overridable()
define void @other_body() {
  call void @choose(ptr @overridable)
  %f = load ptr, ptr @chosen
  call void %f()
  ret void
}

; CHECK-LABEL: define void @other_attributes(
; CHECK: call void @strict()
define void @other_attributes() {
  call void @choose(ptr @strict)
  %f = load ptr, ptr @chosen
  call void %f()
  ret void
}
