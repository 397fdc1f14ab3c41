; A call can hand back a pointer to a local object that counts as uncaptured.
; REQUIRES: since-llvm20
; GUARDS: opaque-escape-source opaque-returned-argument
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

declare ptr @find(ptr captures(ret: address, provenance)) memory(none)
declare ptr @same(ptr returned captures(none)) memory(none)

; CHECK-LABEL: define {{.*}}@found(
; CHECK: ret i32 %v{{$}}
define i32 @found() {
  %local = alloca i32
  %p = call ptr @find(ptr %local)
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
