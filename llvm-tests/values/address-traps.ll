; Conversions between pointers and integers carry provenance, which equal bits do not.
; GUARDS: leader-for-address
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

declare void @recycle(i64)
declare void @keep(i64)

; The address may belong to another object by now.
; CHECK-LABEL: define {{.*}}@converted_twice(
; CHECK: ret ptr %new
define ptr @converted_twice(i64 noundef %address) {
  %old = inttoptr i64 %address to ptr
  store i8 0, ptr %old
  call void @recycle(i64 %address)
  %new = inttoptr i64 %address to ptr
  ret ptr %new
}

define internal noundef i64 @address_of(ptr noundef %p) {
  %address = ptrtoint ptr %p to i64
  %next = add i64 %address, 4
  ret i64 %next
}

; Only %own shows that %p is captured, although it is computed in a callee.
; CHECK-LABEL: define {{.*}}@captures_in_callee(
; CHECK: call void @keep(i64 %own)
define internal void @captures_in_callee(ptr noalias noundef %p, ptr noundef %q) {
  %other = call i64 @address_of(ptr %q)
  call void @keep(i64 %other)
  %own = call i64 @address_of(ptr %p)
  call void @keep(i64 %own)
  ret void
}

; CHECK-LABEL: define {{.*}}@captures_in_caller(
; CHECK: call void @keep(i64 %own)
define internal void @captures_in_caller(i64 noundef %other, i64 noundef %own) {
  call void @keep(i64 %other)
  call void @keep(i64 %own)
  ret void
}

define internal void @converts(ptr noalias %p, ptr %q) {
  %own = ptrtoint ptr %p to i64
  %other = ptrtoint ptr %q to i64
  call void @captures_in_caller(i64 %other, i64 %own)
  ret void
}

define void @passes_one_pointer_twice(ptr %p) {
  call void @captures_in_callee(ptr %p, ptr %p)
  call void @converts(ptr %p, ptr %p)
  ret void
}
