; A call that captures a local object only in its result hands back a pointer to it.
; REQUIRES: llvm22
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

declare ptr @find(ptr captures(ret: address, provenance)) memory(none)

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
