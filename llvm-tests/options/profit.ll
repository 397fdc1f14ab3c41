; A load is cheaper than a spill. x86-64 has no callee-saved floating-point register.
; RUN: %opt -passes=herbrand-eq -pass-remarks-missed=herbrand-eq -S %s 2>%t | FileCheck %s --check-prefixes=CHECK,PROFIT
; RUN: FileCheck %s --check-prefix=REMARK < %t
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s --check-prefixes=CHECK,ALL
; REMARK: load %v of @d is redundant, but {{.*}}no-profit
target triple = "x86_64-pc-linux-gnu"

@d = global double 0.0
@count = global i32 0

define internal void @tick() {
  store i32 1, ptr @count
  ret void
}

; CHECK-LABEL: define {{.*}}@would_spill(
; PROFIT: ret double %v{{$}}
; ALL: ret double %x{{$}}
define double @would_spill(double %x) {
  store double %x, ptr @d
  call void @tick()
  %v = load double, ptr @d
  ret double %v
}

; CHECK-LABEL: define {{.*}}@constants_are_free(
; CHECK: ret double 1.0{{.*}}
define double @constants_are_free() {
  store double 1.0, ptr @d
  call void @tick()
  %v = load double, ptr @d
  ret double %v
}

; CHECK-LABEL: define {{.*}}@lives_across_the_call_anyway(
; CHECK: fadd double %x, %x{{$}}
define double @lives_across_the_call_anyway(double %x) {
  store double %x, ptr @d
  call void @tick()
  %v = load double, ptr @d
  %s = fadd double %v, %x
  ret double %s
}
