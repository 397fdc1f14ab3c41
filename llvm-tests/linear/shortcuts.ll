; A join is one sum if the test for one side makes that side equal to the other.
; GUARDS: shortcut-test shortcut-test-width shortcut-multiple
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

declare void @fill(ptr, i64)

define internal ptr @fills(ptr %begin, i64 %count) {
entry:
  %second = getelementptr i8, ptr %begin, i64 8
  %more = add i64 %count, -1
  %is_done = icmp eq i64 %more, 0
  br i1 %is_done, label %done, label %rest
rest:
  call void @fill(ptr %second, i64 %more)
  %last = getelementptr i64, ptr %second, i64 %more
  br label %done
done:
  %end = phi ptr [ %second, %entry ], [ %last, %rest ]
  ret ptr %end
}

; CHECK-LABEL: define {{.*}}@skips_an_empty_loop(
; CHECK: ret i1 false
define i1 @skips_an_empty_loop(ptr %begin, i64 %count) {
  %end = call ptr @fills(ptr %begin, i64 %count)
  %beyond = getelementptr [2 x i32], ptr %begin, i64 %count, i64 1
  %same = icmp eq ptr %end, %beyond
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@selects(
; CHECK: ret i32 0
define i32 @selects(i32 %x, i32 %n) {
  %general = sub i32 %x, %n
  %is_general = icmp ne i32 %n, 0
  %join = select i1 %is_general, i32 %general, i32 %x
  %difference = sub i32 %join, %general
  ret i32 %difference
}

; CHECK-LABEL: define {{.*}}@wrong_side(
; CHECK: ret i32 %difference
define i32 @wrong_side(i32 %x, i32 %n) {
  %general = sub i32 %x, %n
  %is_zero = icmp eq i32 %n, 0
  %join = select i1 %is_zero, i32 %general, i32 %x
  %difference = sub i32 %join, %general
  ret i32 %difference
}

; CHECK-LABEL: define {{.*}}@wrong_constant(
; CHECK: ret i32 %difference
define i32 @wrong_constant(i32 %x, i32 %n) {
  %general = sub i32 %x, %n
  %is_one = icmp eq i32 %n, 1
  %join = select i1 %is_one, i32 %x, i32 %general
  %difference = sub i32 %join, %general
  ret i32 %difference
}

; CHECK-LABEL: define {{.*}}@tests_too_few_bits(
; CHECK: ret i32 %difference
define i32 @tests_too_few_bits(i32 %x, i32 %n) {
  %general = sub i32 %x, %n
  %low = trunc i32 %n to i8
  %is_zero = icmp eq i8 %low, 0
  %join = select i1 %is_zero, i32 %x, i32 %general
  %difference = sub i32 %join, %general
  ret i32 %difference
}
