; Values that are equal up to flags: comparisons fold, and merging adds no poison.
; GUARDS: exact-annotations operation-annotations leader-well-defined twin-loses-annotation
; GUARDS: known-bits-only
; GUARDS: twin-is-weakened decode-flags
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s

declare i1 @more()
declare void @use(...)

; CHECK-LABEL: define {{.*}}@twins_keep_common_flags(
; CHECK: %x1 = add nuw i32 %x, %k{{$}}
; CHECK: @use(i32 %x1, i32 %x1)
define void @twins_keep_common_flags(i32 %k) {
entry:
  br label %loop
loop:
  %x = phi i32 [ 0, %entry ], [ %x1, %loop ]
  %y = phi i32 [ 0, %entry ], [ %y1, %loop ]
  %x1 = add nuw nsw i32 %x, %k
  %y1 = add nuw i32 %y, %k
  %c = call i1 @more()
  br i1 %c, label %loop, label %done
done:
  call void (...) @use(i32 %x1, i32 %y1)
  ret void
}

; CHECK-LABEL: define {{.*}}@inbounds(
; CHECK: %a = getelementptr i8, ptr %p, i64 %i{{$}}
; CHECK: @use(ptr %a, ptr %a)
define void @inbounds(ptr %p, i64 %i) {
  %a = getelementptr inbounds i8, ptr %p, i64 %i
  %b = getelementptr i8, ptr %p, i64 %i
  call void (...) @use(ptr %a, ptr %b)
  ret void
}

; CHECK-LABEL: define {{.*}}@range_attribute(
; CHECK: %a = call i32 @llvm.ctpop.i32(i32 %x){{$}}
; CHECK: @use(i32 %a, i32 %a)
define void @range_attribute(i32 %x) {
  %a = call range(i32 0, 4) i32 @llvm.ctpop.i32(i32 %x)
  %b = call i32 @llvm.ctpop.i32(i32 %x)
  call void (...) @use(i32 %a, i32 %b)
  ret void
}

; CHECK-LABEL: define {{.*}}@range_metadata(
; CHECK: %a = call i32 @llvm.ctpop.i32(i32 %x){{$}}
; CHECK: @use(i32 %a, i32 %a)
define void @range_metadata(i32 %x) {
  %a = call i32 @llvm.ctpop.i32(i32 %x), !range !{i32 0, i32 4}
  %b = call i32 @llvm.ctpop.i32(i32 %x)
  call void (...) @use(i32 %a, i32 %b)
  ret void
}

; CHECK-LABEL: define {{.*}}@fast_math(
; CHECK: %a = fadd nnan float %x, %y{{$}}
; CHECK: @use(float %a, float %a)
define void @fast_math(float %x, float %y) {
  %a = fadd fast float %x, %y
  %b = fadd nnan float %y, %x
  call void (...) @use(float %a, float %b)
  ret void
}

define internal i32 @successor(i32 %x) {
  %y = add nsw i32 %x, 1
  ret i32 %y
}

; The flag is out of reach, so the comparison folds but the value stays.
; CHECK-LABEL: define {{.*}}@flag_in_callee(
; CHECK: @use(i1 true, i32 %b)
define void @flag_in_callee(i32 %x) {
  %a = call i32 @successor(i32 %x)
  %b = add i32 %x, 1
  %same = icmp eq i32 %a, %b
  call void (...) @use(i1 %same, i32 %b)
  ret void
}

; CHECK-LABEL: define {{.*}}@leader_is_never_poison(
; CHECK: @use(i32 %a)
define void @leader_is_never_poison(i32 %x) {
  %a = call noundef i32 @successor(i32 %x)
  %b = add i32 %x, 1
  call void (...) @use(i32 %b)
  ret void
}

; The first merge leaves %a with neither flag.
; CHECK-LABEL: define {{.*}}@three_ways(
; CHECK: %a = add i32 %x, 1{{$}}
; CHECK: @use(i32 %a, i32 %a, i32 %a)
define void @three_ways(i32 %x) {
  %a = add nsw i32 %x, 1
  %b = add nuw i32 %x, 1
  %c = add nsw i32 %x, 1
  call void (...) @use(i32 %a, i32 %b, i32 %c)
  ret void
}

; Once %a has lost its flag, the callee's value may no longer stand in for it.
; CHECK-LABEL: define {{.*}}@weakened_is_no_longer_exact(
; CHECK: %a = add i32 %x, 1{{$}}
; CHECK: @use(i32 %r, i32 %a, i32 %a)
define void @weakened_is_no_longer_exact(i32 %x) {
  %r = call i32 @successor(i32 %x)
  %a = add nsw i32 %x, 1
  %b = add i32 %x, 1
  call void (...) @use(i32 %r, i32 %a, i32 %b)
  ret void
}
