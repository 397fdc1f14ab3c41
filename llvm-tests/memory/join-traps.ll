; The load on the side holds the entry's value, but not on the edge that needs it.
; GUARDS: holder-dominates
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

@g = global i32 0

; CHECK-LABEL: define {{.*}}@no_phi_of_an_unavailable_load(
; CHECK: ret i32 %v{{$}}
define i32 @no_phi_of_an_unavailable_load(i1 %c) {
entry:
  br i1 %c, label %side, label %join
side:
  %first = load i32, ptr @g
  %more = add i32 %first, 1
  store i32 %more, ptr @g
  br label %join
join:
  %v = load i32, ptr @g
  ret i32 %v
}
