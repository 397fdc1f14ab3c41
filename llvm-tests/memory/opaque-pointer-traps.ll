; A pointer from memory, a call or a caller misses a local object only while that is uncaptured.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

@slot = global ptr null
declare ptr @same(ptr returned nocapture) memory(none)

; CHECK-LABEL: define {{.*}}@uncaptured(
; CHECK: ret i32 1
define i32 @uncaptured() {
  %local = alloca i32
  %p = load ptr, ptr @slot
  store i32 1, ptr %local
  store i32 2, ptr %p
  %v = load i32, ptr %local
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@captured_is_loaded(
; CHECK: ret i32 %v{{$}}
define i32 @captured_is_loaded(ptr %keep) {
  %local = alloca i32
  store ptr %local, ptr %keep
  %p = load ptr, ptr @slot
  store i32 1, ptr %local
  store i32 2, ptr %p
  %v = load i32, ptr %local
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@captured_is_stored(
; CHECK: ret i32 %v{{$}}
define i32 @captured_is_stored(ptr %keep) {
  %local = alloca i32
  store ptr %local, ptr %keep
  %p = load ptr, ptr @slot
  store i32 1, ptr %p
  store i32 2, ptr %local
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@selected(
; CHECK: ret i32 %v{{$}}
define i32 @selected(i1 %c) {
  %local = alloca i32
  %loaded = load ptr, ptr @slot
  %p = select i1 %c, ptr %loaded, ptr %local
  store i32 1, ptr %local
  store i32 2, ptr %p
  %v = load i32, ptr %local
  ret i32 %v
}

; The search for the object ends at the call.
; CHECK-LABEL: define {{.*}}@returned_far_away(
; CHECK: ret i32 %v{{$}}
define i32 @returned_far_away(i64 %i) {
  %local = alloca i32
  %p0 = call ptr @same(ptr %local)
  %p1 = getelementptr i8, ptr %p0, i64 %i
  %p2 = getelementptr i8, ptr %p1, i64 %i
  %p3 = getelementptr i8, ptr %p2, i64 %i
  %p4 = getelementptr i8, ptr %p3, i64 %i
  %p5 = getelementptr i8, ptr %p4, i64 %i
  %p6 = getelementptr i8, ptr %p5, i64 %i
  %p7 = getelementptr i8, ptr %p6, i64 %i
  %p8 = getelementptr i8, ptr %p7, i64 %i
  %p9 = getelementptr i8, ptr %p8, i64 %i
  %p10 = getelementptr i8, ptr %p9, i64 %i
  %p11 = getelementptr i8, ptr %p10, i64 %i
  %p12 = getelementptr i8, ptr %p11, i64 %i
  store i32 1, ptr %local
  store i32 2, ptr %p12
  %v = load i32, ptr %local
  ret i32 %v
}
