; A pointer that has passed through this parameter can no longer be written through.
; REQUIRES: since-llvm20
; GUARDS: narrowed-provenance
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

declare void @look(ptr)

define internal ptr @field(ptr readonly captures(address, read_provenance) %p) {
  %f = getelementptr i8, ptr %p, i64 8
  ret ptr %f
}

; CHECK-LABEL: define {{.*}}@writes_field(
; CHECK: store i32 1, ptr %f,
define void @writes_field(ptr %x) {
  %r = call ptr @field(ptr %x)
  call void @look(ptr %r)
  %f = getelementptr i8, ptr %x, i64 8
  store i32 1, ptr %f
  ret void
}
