; A main that the module itself hands out may be entered again, whatever the option says.
; GUARDS: main-has-no-caller
; RUN: %opt -passes='herbrand-eq<main-once;single-thread>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

@g = internal global i32 0
declare void @run(ptr)

; CHECK-LABEL: define {{.*}}@main(
; CHECK: ret i32 %v{{$}}
define i32 @main(i32 %count) {
  store i32 %count, ptr @g
  call void @run(ptr @main)
  %v = load i32, ptr @g
  ret i32 %v
}
