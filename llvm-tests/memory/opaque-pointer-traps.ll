; A pointer from memory, a call or a caller misses a local object only while that is uncaptured.
; GUARDS: opaque-and-uncaptured uncaptured-and-opaque opaque-load
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

@slot = global ptr null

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
