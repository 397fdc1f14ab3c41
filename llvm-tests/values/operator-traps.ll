; Operations that look like functions of their operands, and are not.
; GUARDS: fresh-choice exact-select operator-variant known-intrinsic call-on-floats
; GUARDS: fast-math-operation denormal-mode intrinsic-argument-annotations repeat-convergent
; GUARDS: repeat-strictfp repeat-noalias-result
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

declare void @use(...)
declare ptr @allocate(i64 noundef) memory(none)
declare i32 @vote(i32 noundef) memory(none) convergent
declare float @opaque(float noundef) memory(none)

define internal i32 @frozen(i32 %x) {
  %y = freeze i32 %x
  ret i32 %y
}

; CHECK-LABEL: define {{.*}}@freeze(
; CHECK: ret i1 %same{{$}}
define i1 @freeze(i32 %x) {
  %a = call i32 @frozen(i32 %x)
  %b = freeze i32 %x
  %same = icmp eq i32 %a, %b
  ret i1 %same
}

define internal float @calls_opaque(float %x) {
  %y = call float @opaque(float noundef %x)
  ret float %y
}

; CHECK-LABEL: define {{.*}}@nan_from_unknown_function(
; CHECK: @use(float %a, float %b)
define void @nan_from_unknown_function(float %x) {
  %a = call float @calls_opaque(float %x)
  %b = call float @opaque(float noundef %x)
  call void (...) @use(float %a, float %b)
  ret void
}

define internal i1 @flushing_compare(float %x) "denormal-fp-math"="preserve-sign,preserve-sign" {
  %y = fcmp oeq float %x, 0.0
  ret i1 %y
}

; CHECK-LABEL: define {{.*}}@denormals(
; CHECK: @use(i1 %a, i1 %b)
define void @denormals(float %x) {
  %a = call i1 @flushing_compare(float %x)
  %b = fcmp oeq float %x, 0.0
  call void (...) @use(i1 %a, i1 %b)
  ret void
}

define internal float @any_zero(float %x) {
  %y = fneg nsz float %x
  ret float %y
}

; CHECK-LABEL: define {{.*}}@sign_of_zero(
; CHECK: @use(float %a, float %b)
define void @sign_of_zero(float %x) {
  %a = call float @any_zero(float %x)
  %b = fneg nsz float %x
  call void (...) @use(float %a, float %b)
  ret void
}

define internal ptr @own_frame() {
  %p = call ptr @llvm.frameaddress.p0(i32 0)
  ret ptr %p
}

; CHECK-LABEL: define {{.*}}@frame_address(
; CHECK: ret i1 %same{{$}}
define i1 @frame_address() {
  %a = call ptr @own_frame()
  %b = call ptr @llvm.frameaddress.p0(i32 0)
  %same = icmp eq ptr %a, %b
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@new_objects(
; CHECK: ret i1 %same{{$}}
define i1 @new_objects() {
  %a = call noalias ptr @allocate(i64 8)
  %b = call noalias ptr @allocate(i64 8)
  %same = icmp eq ptr %a, %b
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@convergent(
; CHECK: @use(i32 %b)
define void @convergent(i1 %c, i32 %x) convergent {
entry:
  %a = call i32 @vote(i32 %x)
  br i1 %c, label %some, label %done
some:
  %b = call i32 @vote(i32 %x)
  call void (...) @use(i32 %b)
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@strict(
; CHECK: @use(float %a, float %b)
define void @strict(float %x) strictfp {
  %a = call float @opaque(float %x) strictfp
  call void (...) @use() strictfp
  %b = call float @opaque(float %x) strictfp
  call void (...) @use(float %a, float %b) strictfp
  ret void
}

; CHECK-LABEL: define {{.*}}@element_type(
; CHECK: @use(ptr %a, ptr %b)
define void @element_type(ptr %p, i64 %i) {
  %a = getelementptr i32, ptr %p, i64 %i
  %b = getelementptr i64, ptr %p, i64 %i
  call void (...) @use(ptr %a, ptr %b)
  ret void
}

; CHECK-LABEL: define {{.*}}@shuffle_mask(
; CHECK: @use(<2 x i32> %a, <2 x i32> %b)
define void @shuffle_mask(<2 x i32> %v) {
  %a = shufflevector <2 x i32> %v, <2 x i32> %v, <2 x i32> <i32 0, i32 0>
  %b = shufflevector <2 x i32> %v, <2 x i32> %v, <2 x i32> <i32 1, i32 0>
  call void (...) @use(<2 x i32> %a, <2 x i32> %b)
  ret void
}

; The select is poison if its condition is, although both arms are the same.
; CHECK-LABEL: define {{.*}}@select_may_be_poison(
; CHECK: @use(i32 %b, i32 %c)
define void @select_may_be_poison(i1 %condition, i32 %x) {
  %a = call i32 @either(i1 %condition, i32 %x)
  %b = mul i32 %a, 3
  %c = mul i32 %x, 3
  call void (...) @use(i32 %b, i32 %c)
  ret void
}

define internal i32 @either(i1 %condition, i32 %x) {
  %y = select i1 %condition, i32 %x, i32 %x
  ret i32 %y
}

; The argument is outside its range, so %v is poison.
; CHECK-LABEL: define {{.*}}@range_on_argument(
; CHECK: ret i8 %w{{$}}
define i8 @range_on_argument(ptr %out) {
  %v = call i8 @llvm.abs.i8(i8 range(i8 0, 4) 4, i1 false)
  store i8 %v, ptr %out
  %w = call i8 @llvm.abs.i8(i8 4, i1 false)
  store i8 0, ptr %out
  ret i8 %w
}
