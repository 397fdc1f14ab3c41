; A call site can make promises about a callee's accesses that the callee does not repeat.
; GUARDS: call-restricts-argument
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

@g = global i32 0

; CHECK-LABEL: define {{.*}}@reads_one_writes_other(
; CHECK: store i32 1, ptr %q,
define internal i32 @reads_one_writes_other(ptr %p, ptr %q) {
  %v = load i32, ptr %p
  store i32 1, ptr %q
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@writes_argument(
; CHECK: store i32 1, ptr %p,
define internal void @writes_argument(ptr %p) {
  store i32 1, ptr %p
  ret void
}

define void @caller(ptr %x) {
  call i32 @reads_one_writes_other(ptr readonly %x, ptr %x)
  call void @writes_argument(ptr @g) memory(argmem: write)
  ret void
}
