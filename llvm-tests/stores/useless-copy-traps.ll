; A callee may leave behind a copy of a pointer that it does not capture. Nothing may go through that
; copy, so a store of the caller's own pointer over it is not redundant.
; GUARDS: uncaptured-parameter-escapes uncaptured-argument-escapes
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

@current = global ptr null

define internal void @declares_it(ptr nocapture %borrowed) {
  store ptr %borrowed, ptr @current
  ret void
}

; CHECK-LABEL: define {{.*}}@by_the_callee(
; CHECK: store ptr %first, ptr @current
define void @by_the_callee(ptr %first) {
  call void @declares_it(ptr %first)
  store ptr %first, ptr @current
  ret void
}

define internal void @keeps(ptr %kept) {
  store ptr %kept, ptr @current
  ret void
}

; CHECK-LABEL: define {{.*}}@by_the_call(
; CHECK: store ptr %second, ptr @current
define void @by_the_call(ptr %second) {
  call void @keeps(ptr nocapture %second)
  store ptr %second, ptr @current
  ret void
}

; CHECK-LABEL: define {{.*}}@captured(
; CHECK-NOT: store
; CHECK: ret void
define void @captured(ptr %third) {
  call void @keeps(ptr %third)
  store ptr %third, ptr @current
  ret void
}
