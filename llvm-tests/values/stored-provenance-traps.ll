; A pointer that is loaded back from this store can no longer be written through.
; REQUIRES: since-llvm20
; GUARDS: store-annotations decode-other-metadata
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

define internal ptr @field(ptr %slot) {
  %l = load ptr, ptr %slot
  %r = getelementptr i8, ptr %l, i64 8
  ret ptr %r
}

declare void @look(ptr)

; CHECK-LABEL: define {{.*}}@caller(
; CHECK: store i32 2, ptr %own, align 4{{$}}
define i32 @caller(ptr %slot) {
  %x = alloca [4 x i32]
  store ptr %x, ptr %slot, !captures !0
  %r = call ptr @field(ptr %slot)
  call void @look(ptr %r)
  %own = getelementptr i8, ptr %x, i64 8
  store i32 2, ptr %own
  %v = load i32, ptr %x
  ret i32 %v
}

!0 = !{!"address", !"read_provenance"}
