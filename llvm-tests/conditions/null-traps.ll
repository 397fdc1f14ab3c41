; Uses of a pointer that leave it free to be null.
; GUARDS: access-rejects-null argument-rejects-null
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning: --implicit-check-not='@use(i1 {{true|false}})'
target triple = "x86_64-pc-linux-gnu"

declare void @use(i1)

; CHECK-LABEL: define {{.*}}@wrapping_offset(
define void @wrapping_offset(ptr %p) {
  %field = getelementptr i8, ptr %p, i64 4096
  store i8 0, ptr %field
  %is_null = icmp eq ptr %p, null
  call void @use(i1 %is_null)
  ret void
}

; CHECK-LABEL: define {{.*}}@null_is_an_address(
define void @null_is_an_address(ptr %p) null_pointer_is_valid {
  store i8 0, ptr %p
  %is_null = icmp eq ptr %p, null
  call void @use(i1 %is_null)
  ret void
}

; CHECK-LABEL: define {{.*}}@volatile_or_later(
define void @volatile_or_later(ptr %p) {
  store volatile i8 0, ptr %p
  %is_null = icmp eq ptr %p, null
  call void @use(i1 %is_null)
  store i8 0, ptr %p
  ret void
}

define void @ignores(ptr %p) {
  ret void
}

; Without `noundef`, null only makes the argument poison.
; CHECK-LABEL: define {{.*}}@only_poison(
define void @only_poison(ptr %p) {
  call void @ignores(ptr nonnull %p)
  call void @ignores(ptr noundef align 8 %p)
  %is_null = icmp eq ptr %p, null
  call void @use(i1 %is_null)
  ret void
}
