; Values with equal terms, where one may still not stand in for the other.
; GUARDS: sealed-input fixed-constant exact-definition exported-function address-taken
; GUARDS: byval-parameter parameter-annotations fast-math-phi call-with-bundles
; GUARDS: argument-annotations noalias-result fast-math-result result-annotations
; GUARDS: optnone-subject optnone-comparison leader-provenance musttail-result
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

@g = global i32 0
@tls = thread_local global i32 0
declare void @use(...)

; CHECK-LABEL: define {{.*}}@noalias(
; CHECK: @use(ptr %p, ptr %q)
define internal void @noalias(ptr noalias %p, ptr %q) {
  call void (...) @use(ptr %p, ptr %q)
  ret void
}

; CHECK-LABEL: define {{.*}}@readonly(
; CHECK: store i32 1, ptr %q,
define internal void @readonly(ptr readonly %p, ptr %q) {
  store i32 1, ptr %q
  ret void
}

; CHECK-LABEL: define {{.*}}@nocapture(
; CHECK: @use(ptr %q)
define internal void @nocapture(ptr nocapture %p, ptr %q) {
  call void (...) @use(ptr %q)
  ret void
}

; CHECK-LABEL: define {{.*}}@argmem(
; CHECK: store i32 1, ptr %p,
define internal void @argmem(ptr %p) memory(argmem: write) {
  store i32 1, ptr %p
  ret void
}

; Both are well defined and have the same bits, but not the same provenance.
; CHECK-LABEL: define {{.*}}@provenance(
; CHECK: @use(ptr %q)
define internal void @provenance(ptr noalias noundef %p, ptr noundef %q) {
  call void (...) @use(ptr %q)
  ret void
}

; CHECK-LABEL: define {{.*}}@byval(
; CHECK: ret i1 %same{{$}}
define internal i1 @byval(ptr byval(i32) %p, ptr %q) {
  %same = icmp eq ptr %p, %q
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@range_on_parameter(
; CHECK: @use(i32 %b)
define internal void @range_on_parameter(i32 range(i32 0, 4) %a, i32 range(i32 0, 9) %b) {
  call void (...) @use(i32 %b)
  ret void
}

; CHECK-LABEL: define {{.*}}@range_on_argument(
; CHECK: @use(i32 %b)
define internal void @range_on_argument(i32 %a, i32 %b) {
  call void (...) @use(i32 %b)
  ret void
}

; CHECK-LABEL: define {{.*}}@exported(
; CHECK: @use(i32 %b)
define void @exported(i32 %a, i32 %b) {
  call void (...) @use(i32 %b)
  ret void
}

; CHECK-LABEL: define {{.*}}@address_taken(
; CHECK: @use(i32 %b)
define internal void @address_taken(i32 %a, i32 %b) {
  call void (...) @use(i32 %b)
  ret void
}

; CHECK-LABEL: define {{.*}}@undefs(
; CHECK: @use(i32 %b)
define internal void @undefs(i32 %a, i32 %b) {
  call void (...) @use(i32 %b)
  ret void
}

; CHECK-LABEL: define {{.*}}@optnone(
; CHECK: @use(i32 %b)
; CHECK: ret i1 %same{{$}}
define internal i1 @optnone(i32 %a, i32 %b) noinline optnone {
  call void (...) @use(i32 %b)
  %same = icmp eq i32 %a, %b
  ret i1 %same
}

define void @callers(ptr %p, i32 %x) {
  call void @noalias(ptr %p, ptr %p)
  call void @readonly(ptr %p, ptr %p)
  call void @nocapture(ptr %p, ptr %p)
  call void @argmem(ptr @g)
  call void @provenance(ptr %p, ptr %p)
  call i1 @byval(ptr byval(i32) %p, ptr %p)
  call void @range_on_parameter(i32 %x, i32 %x)
  call void @range_on_argument(i32 range(i32 0, 4) %x, i32 %x)
  call void @exported(i32 %x, i32 %x)
  call void @address_taken(i32 %x, i32 %x)
  call void (...) @use(ptr @address_taken)
  call void @undefs(i32 undef, i32 undef)
  call i1 @optnone(i32 %x, i32 %x)
  ret void
}

define internal ptr @same_address(ptr %p) {
  ret ptr %p
}

; CHECK-LABEL: define {{.*}}@noalias_result(
; CHECK: @use(ptr %r)
define void @noalias_result(ptr %p) {
  %r = call noalias ptr @same_address(ptr %p)
  call void (...) @use(ptr %r)
  ret void
}

define weak i32 @replaceable(i32 %x) {
  ret i32 %x
}

; CHECK-LABEL: define {{.*}}@inexact_definition(
; CHECK: @use(i32 %r)
define void @inexact_definition(i32 %x) {
  %r = call i32 @replaceable(i32 %x)
  call void (...) @use(i32 %r)
  ret void
}

define i32 @identity(i32 %x) {
  ret i32 %x
}

; CHECK-LABEL: define {{.*}}@bundle(
; CHECK: @use(i32 %r)
define void @bundle(i32 %x) {
  %r = call i32 @identity(i32 %x) [ "deopt"() ]
  call void (...) @use(i32 %r)
  ret void
}

; CHECK-LABEL: define {{.*}}@musttail(
; CHECK: ret i32 %r{{$}}
define i32 @musttail(i32 %x) {
  %r = musttail call i32 @identity(i32 %x)
  ret i32 %r
}

define internal i32 @successor(i32 %x) {
  %y = add i32 %x, 1
  ret i32 %y
}

; CHECK-LABEL: define {{.*}}@range_on_result(
; CHECK: @use(i32 %a, i32 %b)
define void @range_on_result(i32 %x) {
  %a = call range(i32 0, 4) i32 @successor(i32 %x)
  %b = add i32 %x, 1
  call void (...) @use(i32 %a, i32 %b)
  ret void
}

define internal float @negated(float %x) {
  %y = fneg float %x
  ret float %y
}

; CHECK-LABEL: define {{.*}}@fast_math_on_call(
; CHECK: ret i1 %same{{$}}
define i1 @fast_math_on_call(float %x) {
  %a = call nsz float @negated(float %x)
  %b = fneg float %x
  %a.bits = bitcast float %a to i32
  %b.bits = bitcast float %b to i32
  %same = icmp eq i32 %a.bits, %b.bits
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@fast_math_on_phi(
; CHECK: @use(float %b)
define void @fast_math_on_phi(i1 %c, float %x, float %y) {
entry:
  br i1 %c, label %side, label %join
side:
  br label %join
join:
  %a = phi nnan float [ %x, %entry ], [ %y, %side ]
  %b = phi float [ %x, %entry ], [ %y, %side ]
  call void (...) @use(float %b)
  ret void
}

; CHECK-LABEL: define {{.*}}@sibling_does_not_dominate(
; CHECK: ret i32 %b{{$}}
define i32 @sibling_does_not_dominate(i1 %c, i32 %x) {
entry:
  br i1 %c, label %left, label %right
left:
  %a = mul i32 %x, 3
  ret i32 %a
right:
  %b = mul i32 %x, 3
  ret i32 %b
}
