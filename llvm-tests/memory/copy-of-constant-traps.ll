; A cell that is copied from a global is known only if that global can hold nothing else.
; Padding and `undef` may hold anything.
; GUARDS: constant-has-padding
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

@fixed = constant [2 x i32] [i32 1, i32 2]
@variable = global [2 x i32] [i32 1, i32 2]
@replaceable = weak constant [2 x i32] [i32 1, i32 2]
@loaded_later = externally_initialized constant [2 x i32] [i32 1, i32 2]
@in_a_linker_set = constant [1 x i32] [i32 1], section "set"
@padded = constant [2 x i32] [i32 1, i32 undef]
@with_a_gap = constant { i32, i8, i16 } { i32 1, i8 2, i16 3 }
@of_a_union = constant { i32, i8, [3 x i8] } { i32 1, i8 2, [3 x i8] undef }
@too_short = constant [6 x i8] c"abcdef"
@elsewhere = external constant [0 x i8]

; CHECK-LABEL: define {{.*}}@copies_fixed(
; CHECK: ret i32 2
define i32 @copies_fixed(ptr %p) {
  call void @llvm.memcpy.p0.p0.i64(ptr %p, ptr @fixed, i64 8, i1 false)
  %field = getelementptr i8, ptr %p, i64 4
  %second = load i32, ptr %field
  ret i32 %second
}

; CHECK-LABEL: define {{.*}}@copies_variable(
; CHECK: ret i32 %second
define i32 @copies_variable(ptr %p) {
  call void @llvm.memcpy.p0.p0.i64(ptr %p, ptr @variable, i64 8, i1 false)
  %field = getelementptr i8, ptr %p, i64 4
  %second = load i32, ptr %field
  ret i32 %second
}

; CHECK-LABEL: define {{.*}}@copies_replaceable(
; CHECK: ret i32 %second
define i32 @copies_replaceable(ptr %p) {
  call void @llvm.memcpy.p0.p0.i64(ptr %p, ptr @replaceable, i64 8, i1 false)
  %field = getelementptr i8, ptr %p, i64 4
  %second = load i32, ptr %field
  ret i32 %second
}

; CHECK-LABEL: define {{.*}}@copies_loaded_later(
; CHECK: ret i32 %second
define i32 @copies_loaded_later(ptr %p) {
  call void @llvm.memcpy.p0.p0.i64(ptr %p, ptr @loaded_later, i64 8, i1 false)
  %field = getelementptr i8, ptr %p, i64 4
  %second = load i32, ptr %field
  ret i32 %second
}

; CHECK-LABEL: define {{.*}}@copies_in_a_linker_set(
; CHECK: ret i32 %second
define i32 @copies_in_a_linker_set(ptr %p) {
  call void @llvm.memcpy.p0.p0.i64(ptr %p, ptr @in_a_linker_set, i64 8, i1 false)
  %field = getelementptr i8, ptr %p, i64 4
  %second = load i32, ptr %field
  ret i32 %second
}

; CHECK-LABEL: define {{.*}}@copies_padded(
; CHECK: ret i32 %second
define i32 @copies_padded(ptr %p) {
  call void @llvm.memcpy.p0.p0.i64(ptr %p, ptr @padded, i64 8, i1 false)
  %field = getelementptr i8, ptr %p, i64 4
  %second = load i32, ptr %field
  ret i32 %second
}

; CHECK-LABEL: define {{.*}}@copies_with_a_gap(
; CHECK: ret i32 %second
define i32 @copies_with_a_gap(ptr %p) {
  call void @llvm.memcpy.p0.p0.i64(ptr %p, ptr @with_a_gap, i64 8, i1 false)
  %field = getelementptr i8, ptr %p, i64 4
  %second = load i32, ptr %field
  ret i32 %second
}

; CHECK-LABEL: define {{.*}}@copies_of_a_union(
; CHECK: ret i32 %second
define i32 @copies_of_a_union(ptr %p) {
  call void @llvm.memcpy.p0.p0.i64(ptr %p, ptr @of_a_union, i64 8, i1 false)
  %field = getelementptr i8, ptr %p, i64 4
  %second = load i32, ptr %field
  ret i32 %second
}

; CHECK-LABEL: define {{.*}}@copies_too_short(
; CHECK: ret i32 %second
define i32 @copies_too_short(ptr %p) {
  call void @llvm.memcpy.p0.p0.i64(ptr %p, ptr @too_short, i64 8, i1 false)
  %field = getelementptr i8, ptr %p, i64 4
  %second = load i32, ptr %field
  ret i32 %second
}

; To follow this copy would take a search for each of its bytes.
; CHECK-LABEL: define {{.*}}@shifts_a_constant(
; CHECK: ret i8 %v
define i8 @shifts_a_constant(i1 %c) {
entry:
  br label %loop
loop:
  call void @llvm.memmove.p0.p0.i64(ptr getelementptr (i8, ptr @elsewhere, i64 1), ptr @elsewhere, i64 1073741824, i1 false)
  br i1 %c, label %loop, label %done
done:
  %v = load i8, ptr getelementptr (i8, ptr @elsewhere, i64 1000000000)
  ret i8 %v
}
