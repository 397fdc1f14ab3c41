; A store stays unless its cell holds the same value, of the same type.
; GUARDS: store-ignores-tags store-tag-of-load store-tag-of-store store-after-zeros
; GUARDS: defined-allocator global-had-loads global-loads-gone held-value-exact store-keeps-block
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

@count = internal global i32 0

define internal void @tick() nounwind willreturn {
  %n = load i32, ptr @count
  %next = add i32 %n, 1
  store i32 %next, ptr @count
  ret void
}

@never_loaded = internal global ptr null
@loaded_elsewhere = internal global i32 0

define void @write_float(ptr %q) {
  store float 1.0, ptr %q, !tbaa !3
  ret void
}

; A store may change the type of its memory, so the tags do not keep the pointers apart.
; CHECK-LABEL: define {{.*}}@changes_the_type_back(
; CHECK-COUNT-2: store i32 1, ptr %p
define void @changes_the_type_back(ptr %p, ptr %q) {
  store i32 1, ptr %p, !tbaa !4
  call void @write_float(ptr %q)
  store i32 1, ptr %p, !tbaa !4
  ret void
}

; CHECK-LABEL: define {{.*}}@changes_only_the_type(
; CHECK-COUNT-2: store i32 1, ptr %p
define void @changes_only_the_type(ptr %p) {
  store i32 1, ptr %p, !tbaa !3
  call void @tick()
  store i32 1, ptr %p, !tbaa !4
  ret void
}

; CHECK-LABEL: define {{.*}}@changes_the_type_of_what_was_read(
; CHECK: store i32 %v, ptr %p
define void @changes_the_type_of_what_was_read(ptr %p) {
  %v = load i32, ptr %p, !tbaa !3, !noundef !{}
  call void @tick()
  store i32 %v, ptr %p, !tbaa !4
  ret void
}

define internal void @set_next(ptr %p, i32 %x) {
  %y = add nsw i32 %x, 1
  store i32 %y, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@replaces_poison(
; CHECK: store i32 %{{y|sum}}, ptr %p
define void @replaces_poison(ptr %p, i32 %x, i1 %c) {
entry:
  %sum = add i32 %x, 1
  br i1 %c, label %side, label %join
side:
  br label %join
join:
  %y = phi i32 [ %sum, %entry ], [ %sum, %side ]
  call void @set_next(ptr %p, i32 %x)
  store i32 %y, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@zeroed_as_another_type(
; CHECK: store i32 0, ptr %p, align 4, !tbaa
define void @zeroed_as_another_type(ptr %p) {
  call void @llvm.memset.p0.i64(ptr %p, i8 0, i64 16, i1 false), !tbaa !3
  call void @tick()
  store i32 0, ptr %p, !tbaa !4
  ret void
}

declare ptr @carve(i64)

; To LLVM the block is uninitialised, whatever the body stores.
define internal noalias ptr @allocate() allockind("alloc,uninitialized") {
  %p = call ptr @carve(i64 4)
  store i32 0, ptr %p
  ret ptr %p
}

; CHECK-LABEL: define {{.*}}@zeroed_by_an_allocator(
; CHECK: store i32 0, ptr %p
define ptr @zeroed_by_an_allocator() {
  call void @tick()
  %p = call ptr @allocate()
  store i32 0, ptr %p
  ret ptr %p
}

@block = internal global ptr null

; CHECK-LABEL: define {{.*}}@keeps_a_new_block(
; CHECK: store ptr %p
define ptr @keeps_a_new_block() {
  %p = call ptr @carve(i64 4)
  store ptr %p, ptr @block
  %q = load ptr, ptr @block
  ret ptr %q
}

; It may be there to keep a block reachable for a leak checker.
; CHECK-LABEL: define {{.*}}@keeps_a_root(
; CHECK: store ptr %p
define void @keeps_a_root(ptr %p) {
  store ptr %p, ptr @never_loaded
  ret void
}

; CHECK-LABEL: define {{.*}}@one_load_is_left(
; CHECK: store i32 %x, ptr @loaded_elsewhere
define i32 @one_load_is_left(i32 %x) {
  store i32 %x, ptr @loaded_elsewhere
  %v = load i32, ptr @loaded_elsewhere
  ret i32 %v
}

define i32 @the_other_load() {
  %v = load i32, ptr @loaded_elsewhere
  ret i32 %v
}

!0 = !{!"root"}
!1 = !{!"float", !0}
!2 = !{!"int", !0}
!3 = !{!1, !1, i64 0}
!4 = !{!2, !2, i64 0}
