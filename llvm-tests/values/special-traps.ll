; Parameters, types and functions that are not what they seem.
; GUARDS: hidden-control-flow
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

@g = global i32 0
declare target("spirv.Event") @event(i32 noundef) memory(none)
declare void @keep(...)

; CHECK-LABEL: define {{.*}}@in_alloca(
; CHECK: ret ptr %copy
define internal ptr @in_alloca(ptr %original, ptr inalloca(i32) %copy) {
  ret ptr %copy
}

; CHECK-LABEL: define {{.*}}@swift_error(
; CHECK: ret ptr %v
define internal swiftcc ptr @swift_error(ptr swifterror %error) {
  %v = load ptr, ptr %error
  ret ptr %v
}

define void @passes_them() {
  %arguments = alloca inalloca i32
  call ptr @in_alloca(ptr %arguments, ptr inalloca(i32) %arguments)
  %error = alloca swifterror ptr
  store ptr null, ptr %error
  call swiftcc ptr @swift_error(ptr swifterror %error)
  ret void
}

; CHECK-LABEL: define {{.*}}@target_type(
; CHECK: @keep(target("spirv.Event") %a, target("spirv.Event") %b)
define void @target_type(i32 %x) {
  %a = call target("spirv.Event") @event(i32 %x)
  %b = call target("spirv.Event") @event(i32 %x)
  call void (...) @keep(target("spirv.Event") %a, target("spirv.Event") %b)
  ret void
}

; CHECK-LABEL: define {{.*}}@collected(
; CHECK: ret i32 %v{{$}}
define i32 @collected(i32 %x) gc "statepoint-example" {
  store i32 %x, ptr @g
  %v = load i32, ptr @g
  ret i32 %v
}

define internal void @stops_for_the_collector() gc "statepoint-example" {
  ret void
}

; CHECK-LABEL: define {{.*}}@calls_collected_code(
; CHECK: ret i32 %v{{$}}
define i32 @calls_collected_code(i32 %x) {
  store i32 %x, ptr @g
  call void @stops_for_the_collector()
  %v = load i32, ptr @g
  ret i32 %v
}
