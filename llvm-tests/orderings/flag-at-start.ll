; A flag that GlobalOpt has shrunk to an `i1` starts at its initialiser too.
; RUN: %opt -passes='herbrand-eq<main-once>' -S %s | FileCheck %s

@ready = internal global i1 false
declare void @call_back(ptr)
declare void @use(i1, i1)

define internal void @setup() {
  store i1 true, ptr @ready
  ret void
}

; CHECK: call void @use(i1 false, i1 %later)
define i32 @main() {
  %first = load i1, ptr @ready
  call void @call_back(ptr @setup)
  %later = load i1, ptr @ready
  call void @use(i1 %first, i1 %later)
  ret i32 0
}
