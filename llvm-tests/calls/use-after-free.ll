; Nothing may load what was freed, so `free` changes no cell. But a sanitizer must see such a load.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s
target triple = "x86_64-pc-linux-gnu"

declare void @free(ptr)

; CHECK-LABEL: define {{.*}}@plain(
; CHECK: ret i64 1{{$}}
define i64 @plain(ptr %p, ptr %q) {
  store i64 1, ptr %p
  call void @free(ptr %q)
  %v = load i64, ptr %p
  ret i64 %v
}

; CHECK-LABEL: define {{.*}}@sanitized(
; CHECK: ret i64 %v{{$}}
define i64 @sanitized(ptr %p, ptr %q) sanitize_address {
  store i64 1, ptr %p
  call void @free(ptr %q)
  %v = load i64, ptr %p
  ret i64 %v
}
