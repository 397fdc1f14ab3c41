; A call that the follow-up inlines takes its share of the callee's profile with it.
; RUN: %opt -passes='herbrand-eq,herbrand-follow-up<O2>' -S %s | FileCheck %s

@handler = global ptr null

; CHECK: define {{.*}}@next({{.*}} !prof [[LEFT:![0-9]+]]
define i32 @next(i32 %x) !prof !20 {
  %y = add i32 %x, 1
  ret i32 %y
}

define void @install() noinline {
  store ptr @next, ptr @handler
  ret void
}

; CHECK-LABEL: define {{.*}}@run(
; CHECK: add i32 %x, 1
define i32 @run(i32 %x) !prof !21 {
  call void @install()
  %f = load ptr, ptr @handler
  %y = call i32 %f(i32 %x)
  ret i32 %y
}

; CHECK: [[LEFT]] = !{!"function_entry_count", i64 600}

!llvm.module.flags = !{!0}
!0 = !{i32 1, !"ProfileSummary", !1}
!1 = !{!2, !3, !4, !5, !6, !7, !8, !9}
!2 = !{!"ProfileFormat", !"InstrProf"}
!3 = !{!"TotalCount", i64 1400}
!4 = !{!"MaxCount", i64 1000}
!5 = !{!"MaxInternalCount", i64 1}
!6 = !{!"MaxFunctionCount", i64 1000}
!7 = !{!"NumCounts", i64 2}
!8 = !{!"NumFunctions", i64 2}
!9 = !{!"DetailedSummary", !10}
!10 = !{!11, !12}
!11 = !{i32 10000, i64 1000, i32 1}
!12 = !{i32 999999, i64 400, i32 2}
!20 = !{!"function_entry_count", i64 1000}
!21 = !{!"function_entry_count", i64 400}
