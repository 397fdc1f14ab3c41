; Assumptions that the IR cannot justify are off by default.
; GUARDS: global-in-reentrant-code global-stored-on-reentry main-once-option
; RUN: %opt -passes=herbrand-eq -S %s | FileCheck %s -DFENCE=%%v -DCALL=%%v -DREADER=%%v
; RUN: %opt -passes='herbrand-eq<single-thread>' -S %s | FileCheck %s -DFENCE=1 -DCALL=%%v -DREADER=%%v
; RUN: %opt -passes='herbrand-eq<main-once>' -S %s | FileCheck %s -DFENCE=%%v -DCALL=2 -DREADER=%%v
; RUN: %opt -passes='herbrand-eq<main-once;single-thread>' -S %s \
; RUN:   | FileCheck %s -DFENCE=1 -DCALL=2 -DREADER=%%first

@exported = global i32 0
@set_by_main = internal global i32 0
@set_by_callback = internal global i32 0
@never_set = internal global i32 0
declare void @unknown()
declare void @use(...)

; CHECK-LABEL: define {{.*}}@fence(
; CHECK: ret i32 [[FENCE]]
define i32 @fence() {
  store i32 1, ptr @exported
  fence seq_cst
  %v = load i32, ptr @exported
  ret i32 %v
}

define void @callback() {
  store i32 0, ptr @set_by_callback
  ret void
}

; It may run on a second thread while main stores.
; CHECK-LABEL: define {{.*}}@reader(
; CHECK: @use(i32 %first, i32 [[READER]])
define void @reader() {
  %first = load i32, ptr @set_by_main
  call void @unknown()
  %v = load i32, ptr @set_by_main
  call void (...) @use(i32 %first, i32 %v)
  ret void
}

; Without a store there is nothing to assume.
; CHECK-LABEL: define {{.*}}@never_stored(
; CHECK: ret i32 0{{$}}
define i32 @never_stored() {
  %a = load i32, ptr @never_set
  call void @unknown()
  %b = load i32, ptr @never_set
  %s = sub i32 %a, %b
  ret i32 %s
}

; CHECK-LABEL: define {{.*}}@main(
; CHECK: @use(i32 [[CALL]], i32 %w)
define i32 @main() {
  store i32 2, ptr @set_by_main
  store i32 3, ptr @set_by_callback
  call void @unknown()
  %v = load i32, ptr @set_by_main
  %w = load i32, ptr @set_by_callback
  call void (...) @use(i32 %v, i32 %w)
  ret i32 0
}
