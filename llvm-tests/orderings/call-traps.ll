; Bounds that hold for one call or one activation, and not for another.
; Each check of `%sometimes` can fail and must stay. Its neighbour `%always` must be folded.
; GUARDS: bound-of-all-callers bound-at-every-call lemma-of-this-call recursion-has-own-terms
; GUARDS: callee-test-defines-nothing
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning: --implicit-check-not='br i1 %{{always|never}}'
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

declare void @fail() noreturn
declare i1 @choose()

; The last two checks fail for %n = 10, each at one of the calls.
; CHECK-LABEL: define {{.*}}@has_known_callers(
; CHECK: br i1 %sometimes,
; CHECK: br i1 %sometimes2,
define internal void @has_known_callers(i8 %x, i8 %y) {
  %always = icmp ule i8 %x, 10
  br i1 %always, label %passed, label %fail
passed:
  %always2 = icmp ule i8 %y, 10
  br i1 %always2, label %passed2, label %fail
passed2:
  %sometimes = icmp ult i8 %x, 10
  br i1 %sometimes, label %passed3, label %fail
passed3:
  %sometimes2 = icmp ult i8 %y, 10
  br i1 %sometimes2, label %passed4, label %fail
passed4:
  ret void
fail:
  call void @fail()
  unreachable
}

define void @calls_both_ways(i8 %n, i1 %c) {
  %given = icmp ule i8 %n, 10
  call void @llvm.assume(i1 %given)
  br i1 %c, label %first, label %second
first:
  call void @has_known_callers(i8 %n, i8 0)
  ret void
second:
  call void @has_known_callers(i8 0, i8 %n)
  ret void
}

; CHECK-LABEL: define {{.*}}@has_unknown_callers(
; CHECK: br i1 %sometimes,
define void @has_unknown_callers(i8 %x) {
  ; It fails for %x = 11.
  %sometimes = icmp ule i8 %x, 10
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

define void @calls_within_bound(i8 %n) {
  %given = icmp ule i8 %n, 10
  call void @llvm.assume(i1 %given)
  call void @has_unknown_callers(i8 %n)
  ret void
}

define i8 @same_or_zero(i8 %x) {
entry:
  %c = call i1 @choose()
  br i1 %c, label %side, label %join
side:
  br label %join
join:
  %result = phi i8 [%x, %entry], [0, %side]
  ret i8 %result
}

; The second check fails for %y = 1 and %n = 0.
; CHECK-LABEL: define {{.*}}@result_of_each_call(
; CHECK: br i1 %sometimes,
define void @result_of_each_call(i8 %x, i8 %y, i8 %n) {
  %given = icmp ule i8 %x, %n
  call void @llvm.assume(i1 %given)
  %first = call i8 @same_or_zero(i8 %x)
  %always = icmp ule i8 %first, %n
  br i1 %always, label %passed, label %fail
passed:
  %second = call i8 @same_or_zero(i8 %y)
  %sometimes = icmp ule i8 %second, %n
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@recursion_with_same_argument(
define i8 @recursion_with_same_argument(i8 %n, i1 %recurs) {
  br i1 %recurs, label %deeper, label %done
deeper:
  %inner = call i8 @recursion_with_same_argument(i8 %n, i1 false)
  %always = icmp ule i8 %inner, %n
  br i1 %always, label %done, label %fail
done:
  %half = lshr i8 %n, 1
  ret i8 %half
fail:
  call void @fail()
  unreachable
}

; The result is bounded by the callee's %n, which is the caller's %m.
; CHECK-LABEL: define {{.*}}@recursion_with_other_argument(
; CHECK: br i1 %sometimes,
define i8 @recursion_with_other_argument(i8 %n, i8 %m, i1 %recurs) {
  br i1 %recurs, label %deeper, label %done
deeper:
  %inner = call i8 @recursion_with_other_argument(i8 %m, i8 0, i1 false)
  ; It fails for %n = 0, %m = 2 and %recurs = 1.
  %sometimes = icmp ule i8 %inner, %n
  br i1 %sometimes, label %done, label %fail
done:
  %half = lshr i8 %n, 1
  ret i8 %half
fail:
  call void @fail()
  unreachable
}

define void @require_below(i8 %x, i8 %limit) {
  %is_below = icmp ult i8 %x, %limit
  br i1 %is_below, label %done, label %fail
done:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@tested_by_callee(
; CHECK: br i1 %sometimes,
define void @tested_by_callee(i8 %x) {
  call void @require_below(i8 %x, i8 10)
  %always = icmp ult i8 %x, 11
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 9.
  %sometimes = icmp ult i8 %x, 9
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

; The callee has tested its own %flagged, which says nothing of the caller's. A second `add` in
; place of the intrinsic would be merged with it.
; CHECK-LABEL: define {{.*}}@flag_tested_by_other_activation(
; CHECK: br i1 %sometimes,
define void @flag_tested_by_other_activation(i8 %x, i8 %y, i1 %recurs) {
  %sum = call {i8, i1} @llvm.uadd.with.overflow.i8(i8 %x, i8 1)
  %plain = extractvalue {i8, i1} %sum, 0
  br i1 %recurs, label %deeper, label %last
deeper:
  call void @flag_tested_by_other_activation(i8 5, i8 %plain, i1 false)
  ; It fails for %x = 255, %y = 0 and %recurs = 1.
  %sometimes = icmp ugt i8 %plain, %x
  br i1 %sometimes, label %last, label %fail
last:
  %flagged = add nuw i8 %x, 1
  %given = icmp ne i8 %flagged, %y
  call void @llvm.assume(i1 %given)
  %always = icmp uge i8 %plain, %x
  br i1 %always, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}
