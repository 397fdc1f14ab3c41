; An option switches only what it names.
; RUN: %opt -S %s -passes=herbrand-eq | FileCheck %s --check-prefixes=CHECK,FORWARDED,LINEAR
; RUN: %opt -S %s -passes='herbrand-eq<no-stores>' | FileCheck %s --check-prefixes=CHECK,LOADED,LINEAR
; RUN: %opt -S %s -passes='herbrand-eq<paper>' | FileCheck %s --check-prefixes=CHECK,LOADED
; RUN: %opt -S %s -passes='herbrand-eq<no-conditions>' | FileCheck %s --check-prefixes=CHECK,FORWARDED,LINEAR
; RUN: %opt -S %s -passes='herbrand-eq<no-compares>' | FileCheck %s --check-prefixes=CHECK,FORWARDED,LINEAR
; RUN: %opt -S %s -passes='herbrand-eq<no-solver>' | FileCheck %s --check-prefixes=CHECK,FORWARDED,LINEAR
; RUN: %opt -S %s -passes='herbrand-eq<no-linear>' | FileCheck %s --check-prefixes=CHECK,FORWARDED
; RUN: %opt -S %s -passes='herbrand-eq<no-values;no-calls;no-loads;no-arguments;no-twins>' \
; RUN:   | FileCheck %s --check-prefixes=CHECK,LOADED,DECIDED

@scratch = internal global i32 0
declare void @tick() nosync nocallback
declare i1 @more()

; At -Os a load gives way only if that lets its stores go.
; CHECK-LABEL: define {{.*}}@temporary(
; FORWARDED-NOT: store
; FORWARDED: ret i32 %x
; LOADED: ret i32 %y
define i32 @temporary(i32 %x) optsize {
  store i32 %x, ptr @scratch
  call void @tick()
  %y = load i32, ptr @scratch
  ret i32 %y
}

define internal i32 @plus_three(i32 %x) {
  %sum = add i32 %x, 3
  ret i32 %sum
}

; CHECK-LABEL: define {{.*}}@difference(
; LINEAR: ret i32 3
define i32 @difference(i32 %x) {
  %after = call i32 @plus_three(i32 %x)
  %difference = sub i32 %after, %x
  ret i32 %difference
}

define internal { i32, i32 } @scramble(i32 %x, i32 %y) {
entry:
  br label %loop
loop:
  %a = phi i32 [ %x, %entry ], [ %a.next, %loop ]
  %b = phi i32 [ %y, %entry ], [ %b.next, %loop ]
  %a.next = mul i32 %a, %a
  %b.next = mul i32 %b, %b
  %again = call i1 @more()
  br i1 %again, label %loop, label %done
done:
  %half = insertvalue { i32, i32 } poison, i32 %a, 0
  %both = insertvalue { i32, i32 } %half, i32 %b, 1
  ret { i32, i32 } %both
}

; Conditions use the equality of %a and %b even if neither may replace the other.
; CHECK-LABEL: define {{.*}}@tested_twin(
; DECIDED: ret i1 true
define i1 @tested_twin(i32 %x) {
  %both = call { i32, i32 } @scramble(i32 %x, i32 %x)
  %a = extractvalue { i32, i32 } %both, 0
  %b = extractvalue { i32, i32 } %both, 1
  %a.small = icmp ult i32 %a, 5
  call void @llvm.assume(i1 %a.small)
  %b.small = icmp ult i32 %b, 5
  ret i1 %b.small
}
