; A linear equality meets a test: that of a shortcut round an empty loop, or that of the loop.
; GUARDS: lemma-polarity
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

declare void @use(i1)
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

; CHECK-LABEL: define {{.*}}@ends_where_expected(
; CHECK: ret i1 true
define i1 @ends_where_expected(ptr %begin, i64 %count) {
  %end = call ptr @fills(ptr %begin, i64 %count)
  %expected = getelementptr i64, ptr %begin, i64 %count
  %same = icmp eq ptr %end, %expected
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@selects_the_shortcut(
; CHECK: ret i1 true
define i1 @selects_the_shortcut(ptr %p, i64 %n) {
  %general = getelementptr i64, ptr %p, i64 %n
  %is_empty = icmp eq i64 %n, 0
  %end = select i1 %is_empty, ptr %p, ptr %general
  %same = icmp eq ptr %end, %general
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@shortcut_on_the_wrong_side(
; CHECK: ret i1 %same
define i1 @shortcut_on_the_wrong_side(ptr %p, i64 %n) {
  %general = getelementptr i64, ptr %p, i64 %n
  %is_empty = icmp eq i64 %n, 0
  %end = select i1 %is_empty, ptr %general, ptr %p
  %same = icmp eq ptr %end, %general
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@never_full(
; CHECK: call void @use(i1 false)
define void @never_full(i32 %n, i32 %start) {
entry:
  %cap = add i32 %start, %n
  %enters = icmp ne i32 %n, 0
  br i1 %enters, label %loop, label %done
loop:
  %i = phi i32 [ 0, %entry ], [ %next, %loop ]
  %len = phi i32 [ %start, %entry ], [ %longer, %loop ]
  %question = icmp eq i32 %len, %cap
  call void @use(i1 %question)
  %longer = add i32 %len, 1
  %next = add i32 %i, 1
  %ends = icmp eq i32 %next, %n
  br i1 %ends, label %done, label %loop
done:
  ret void
}
