; A cell that is copied from a global is known only if that global can hold nothing else.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

@fixed = constant [2 x i32] [i32 1, i32 2]
@variable = global [2 x i32] [i32 1, i32 2]
@replaceable = weak constant [2 x i32] [i32 1, i32 2]
@loaded_later = externally_initialized constant [2 x i32] [i32 1, i32 2]
@in_a_linker_set = constant [1 x i32] [i32 1], section "set"
@padded = constant [2 x i32] [i32 1, i32 undef]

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
