; The follow-up finds a caller's block frequencies once, however many calls it inlines there, and each
; call still takes its own share of the callee's profile.
; RUN: %opt -passes='herbrand-eq,herbrand-follow-up<O2>' -debug-pass-manager -S %s -o %t 2> %t.log
; RUN: FileCheck %s < %t
; RUN: FileCheck %s --check-prefix=LOG < %t.log
; LOG: Running pass: HerbrandFollowUpPass
; LOG: Running analysis: BlockFrequencyAnalysis on run
; LOG-NOT: Running analysis: BlockFrequencyAnalysis on run
; LOG: Running pass: SROAPass on run

@level = global i32 0
declare void @use(i32)

define void @set_level() noinline {
  store i32 3, ptr @level
  ret void
}

; CHECK: define {{.*}}@shrinks({{.*}} !prof [[LEFT:![0-9]+]]
define void @shrinks(i1 %wanted) !prof !20 {
  call void @set_level()
  %v = load i32, ptr @level
  %y = add i32 %v, 1
  br i1 %wanted, label %then, label %done
then:
  call void @use(i32 %y)
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@run(
; CHECK-NOT: @shrinks
define void @run(i1 %often, i1 %wanted) !prof !21 {
  call void @shrinks(i1 %wanted)
  br i1 %often, label %then, label %done, !prof !22
then:
  call void @shrinks(i1 %wanted)
  call void @shrinks(i1 %wanted)
  br label %done
done:
  call void @shrinks(i1 %wanted)
  ret void
}

; Two calls ran 800 times each, and two 600 times.
; CHECK: [[LEFT]] = !{!"function_entry_count", i64 200}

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
!20 = !{!"function_entry_count", i64 3000}
!21 = !{!"function_entry_count", i64 800}
!22 = !{!"branch_weights", i32 3, i32 1}
