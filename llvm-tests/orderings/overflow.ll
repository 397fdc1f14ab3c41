; An operation that cannot overflow gets a flag that says so, and a range counts only with `noundef`.
; GUARDS: overflow-is-false overflow-is-tested overflow-is-tested-at-once range-is-noundef
; RUN: %opt -passes='herbrand-eq<no-values;no-twins;no-calls>' -S %s | FileCheck %s

declare void @fail()
declare void @use(i1)
declare {i8, i1} @llvm.sadd.with.overflow.i8(i8, i8)
declare {i8, i1} @llvm.usub.with.overflow.i8(i8, i8)

; CHECK-LABEL: define {{.*}}@gets_a_flag(
; CHECK-NOT: with.overflow
; CHECK: sub nuw i8 %x, %half
define i8 @gets_a_flag(i8 %x) {
  %half = lshr i8 %x, 1
  %pair = call {i8, i1} @llvm.usub.with.overflow.i8(i8 %x, i8 %half)
  %rest = extractvalue {i8, i1} %pair, 0
  %wraps = extractvalue {i8, i1} %pair, 1
  br i1 %wraps, label %bad, label %good
bad:
  unreachable
good:
  ret i8 %rest
}

; The sum is returned for 127 too.
; CHECK-LABEL: define {{.*}}@tested_on_one_path(
; CHECK-NOT: nsw
; CHECK: br i1 false
define i8 @tested_on_one_path(i8 %x) {
  %pair = call {i8, i1} @llvm.sadd.with.overflow.i8(i8 %x, i8 1)
  %sum = extractvalue {i8, i1} %pair, 0
  %small = icmp slt i8 %x, 100
  br i1 %small, label %test, label %good
test:
  %wraps = extractvalue {i8, i1} %pair, 1
  br i1 %wraps, label %bad, label %good
bad:
  unreachable
good:
  ret i8 %sum
}

; Each use of an undef %x may differ, and no branch on the flag is certain to rule that out.
; CHECK-LABEL: define {{.*}}@flag_of_undef(
; CHECK-NOT: nuw
; CHECK: select i1 %wanted, i1 false
define i8 @flag_of_undef(i8 %x, i1 %wanted) {
  %half = lshr i8 %x, 1
  %pair = call {i8, i1} @llvm.usub.with.overflow.i8(i8 %x, i8 %half)
  %rest = extractvalue {i8, i1} %pair, 0
  %wraps = extractvalue {i8, i1} %pair, 1
  %fails = select i1 %wanted, i1 %wraps, i1 false
  br i1 %fails, label %bad, label %good
bad:
  unreachable
good:
  ret i8 %rest
}

; CHECK-LABEL: define {{.*}}@always_overflows(
; CHECK-NOT: nsw
; CHECK: br i1 true
define i8 @always_overflows(i8 %x) {
  %first = call {i8, i1} @llvm.sadd.with.overflow.i8(i8 %x, i8 1)
  %wrapped = extractvalue {i8, i1} %first, 1
  br i1 %wrapped, label %again, label %other
again:
  %pair = call {i8, i1} @llvm.sadd.with.overflow.i8(i8 %x, i8 1)
  %sum = extractvalue {i8, i1} %pair, 0
  %wraps = extractvalue {i8, i1} %pair, 1
  br i1 %wraps, label %good, label %other
good:
  ret i8 %sum
other:
  ret i8 0
}

; CHECK-LABEL: define {{.*}}@range_of_a_parameter(
; CHECK: br i1 true
define void @range_of_a_parameter(i8 noundef range(i8 -3, 10) %x) {
  %passes = icmp slt i8 %x, 10
  br i1 %passes, label %good, label %bad
bad:
  call void @fail()
  unreachable
good:
  ret void
}

; The load may be poison, while %x is 10.
; CHECK-LABEL: define {{.*}}@range_of_poison(
; CHECK: br i1 %passes
define void @range_of_poison(i8 %x, ptr %p) {
  store i8 %x, ptr %p
  %unused = load i8, ptr %p, !range !{i8 0, i8 10}
  %passes = icmp slt i8 %x, 10
  br i1 %passes, label %good, label %bad
bad:
  call void @fail()
  unreachable
good:
  ret void
}
