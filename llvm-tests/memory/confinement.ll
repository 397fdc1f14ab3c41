; A callee reaches an uncaptured object only through the parameter, if it keeps no copy of that.
; GUARDS: confined-callee-catches confined-not-stored confined-not-mixed
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

declare void @unknown()
declare void @fill(ptr nocapture)
declare void @throw() noreturn
declare i32 @personality(...)

define internal void @write_through(ptr %slot) {
  %p = load ptr, ptr %slot
  store i32 2, ptr %p
  ret void
}

define internal void @write_and_throw(ptr nocapture %p) {
  store i32 2, ptr %p
  call void @throw()
  unreachable
}

define internal void @lend(ptr nocapture %p) {
  call void @fill(ptr %p)
  ret void
}

define internal void @only_read_step(ptr nocapture %p, ptr %q, i1 %c) {
  %v = load i32, ptr %p
  call void @write_through(ptr %q)
  call void @unknown()
  ret void
}

; CHECK-LABEL: define {{.*}}@only_read(
; CHECK: ret i32 1{{$}}
define i32 @only_read(ptr %q, i1 %c) {
  %local = alloca i32
  store i32 1, ptr %local
  call void @only_read_step(ptr %local, ptr %q, i1 %c)
  %v = load i32, ptr %local
  ret i32 %v
}

define internal void @copied_for_a_while_step(ptr nocapture %p, ptr %q, i1 %c) {
  %slot = alloca ptr
  store ptr %p, ptr %slot
  call void @write_through(ptr %slot)
  ret void
}

; CHECK-LABEL: define {{.*}}@copied_for_a_while(
; CHECK: ret i32 %v{{$}}
define i32 @copied_for_a_while(ptr %q, i1 %c) {
  %local = alloca i32
  store i32 1, ptr %local
  call void @copied_for_a_while_step(ptr %local, ptr %q, i1 %c)
  %v = load i32, ptr %local
  ret i32 %v
}

define internal void @mixed_step(ptr nocapture %p, ptr %q, i1 %c) {
  %other = load ptr, ptr %q
  %either = select i1 %c, ptr %p, ptr %other
  store i32 2, ptr %either
  ret void
}

; CHECK-LABEL: define {{.*}}@mixed(
; CHECK: ret i32 %v{{$}}
define i32 @mixed(ptr %q, i1 %c) {
  %local = alloca i32
  store i32 1, ptr %local
  call void @mixed_step(ptr %local, ptr %q, i1 %c)
  %v = load i32, ptr %local
  ret i32 %v
}

define internal void @shown_to_unknown_code_step(ptr nocapture %p, ptr %q, i1 %c) {
  call void @lend(ptr %p)
  ret void
}

; CHECK-LABEL: define {{.*}}@shown_to_unknown_code(
; CHECK: ret i32 %v{{$}}
define i32 @shown_to_unknown_code(ptr %q, i1 %c) {
  %local = alloca i32
  store i32 1, ptr %local
  call void @shown_to_unknown_code_step(ptr %local, ptr %q, i1 %c)
  %v = load i32, ptr %local
  ret i32 %v
}

define internal void @written_before_an_exception_step(ptr nocapture %p, ptr %q, i1 %c) personality ptr @personality {
  invoke void @write_and_throw(ptr %p) to label %done unwind label %caught
caught:
  %pad = landingpad { ptr, i32 } catch ptr null
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@written_before_an_exception(
; CHECK: ret i32 %v{{$}}
define i32 @written_before_an_exception(ptr %q, i1 %c) {
  %local = alloca i32
  store i32 1, ptr %local
  call void @written_before_an_exception_step(ptr %local, ptr %q, i1 %c)
  %v = load i32, ptr %local
  ret i32 %v
}
