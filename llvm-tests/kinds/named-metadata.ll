; Metadata of a kind that is registered by name may make its value poison.
; GUARDS: named-metadata twin-loses-named-metadata
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s

declare void @use(i32)

; CHECK-LABEL: define i32 @loads(
; CHECK: ret i32 %plain
define i32 @loads(ptr %p) {
  %marked = load i32, ptr %p, !later !0
  %plain = load i32, ptr %p
  ret i32 %plain
}

; CHECK-LABEL: define i32 @twins(
; CHECK-NEXT: %marked = mul i32 %x, %x{{$}}
; CHECK: ret i32 %marked
define i32 @twins(i32 noundef %x) {
  %marked = mul i32 %x, %x, !later !0
  call void @use(i32 %marked)
  %plain = mul i32 %x, %x
  ret i32 %plain
}

!0 = !{}
