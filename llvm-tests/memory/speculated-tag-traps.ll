; A speculated load keeps its tag, although the memory may hold another type.
; Without `no-loads` each %spec would be replaced, which makes it harmless.
; GUARDS: earlier-load-vouches global-has-one-type tagged-load-speculated restored-load-vouches
; GUARDS: decode-noundef
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s --check-prefixes=CHECK,REPLACED
; RUN: %opt -passes='herbrand-eq<no-profit;no-loads>' -S %s | FileCheck %s --check-prefixes=CHECK,KEPT

; CHECK-LABEL: define {{.*}}@untagged_load_after(
; CHECK: add i32 %r, %bits{{$}}
define i32 @untagged_load_after(ptr %p, ptr %q, i1 %is_int) {
  store i32 5, ptr %p, !tbaa !2
  store float 1.0, ptr %q, !tbaa !4
  %spec = load i32, ptr %p, !tbaa !2
  %r = select i1 %is_int, i32 %spec, i32 0
  %bits = load i32, ptr %p
  %sum = add i32 %r, %bits
  ret i32 %sum
}

; CHECK-LABEL: define {{.*}}@operand_of_a_leader(
; KEPT: add i32 %r, %b{{$}}
; REPLACED: add i32 %r, %a{{$}}
define i32 @operand_of_a_leader(ptr %p, ptr %q, i32 %x, i1 %is_int) {
  store i32 %x, ptr %p, !tbaa !2
  store float 1.0, ptr %q, !tbaa !4
  %spec = load i32, ptr %p, !tbaa !2
  %a = mul i32 %spec, 3
  %r = select i1 %is_int, i32 %a, i32 0
  %b = mul i32 %x, 3
  %sum = add i32 %r, %b
  ret i32 %sum
}

define internal void @restores(ptr %p, ptr %q) {
  store float 1.0, ptr %q, !tbaa !4
  %old = load i32, ptr %p, !tbaa !2
  store i32 0, ptr %p, !tbaa !2
  store i32 %old, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@restored_with_the_same_tag(
; REPLACED: ret i32 %x{{$}}
define i32 @restored_with_the_same_tag(ptr %p, ptr %q, i32 %x) {
  store i32 %x, ptr %p, !tbaa !2
  call void @restores(ptr %p, ptr %q)
  %v = load i32, ptr %p, !tbaa !2
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@restored_without_a_tag(
; CHECK: ret i32 %v{{$}}
define i32 @restored_without_a_tag(ptr %p, ptr %q, i32 %x) {
  store i32 %x, ptr %p, !tbaa !2
  call void @restores(ptr %p, ptr %q)
  %v = load i32, ptr %p
  ret i32 %v
}

@private = internal global [4 x i32] zeroinitializer

; The pass needs no tag for a private global, but later passes believe the leader's.
; CHECK-LABEL: define {{.*}}@private_global_of_two_types(
; CHECK: add i32 %r, %bits{{$}}
define i32 @private_global_of_two_types(i64 %i, i1 %is_int) {
  %q = getelementptr float, ptr @private, i64 %i
  store float 1.0, ptr %q, !tbaa !4
  %spec = load i32, ptr @private, !tbaa !2
  %r = select i1 %is_int, i32 %spec, i32 0
  %bits = load i32, ptr @private
  %sum = add i32 %r, %bits
  ret i32 %sum
}

!0 = !{!"root"}
!1 = !{!"int", !0}
!2 = !{!1, !1, i64 0}
!3 = !{!"float", !0}
!4 = !{!3, !3, i64 0}
