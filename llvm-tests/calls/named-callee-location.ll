; A call that becomes direct needs a source location, or the module is not valid.
; RUN: %opt -passes=herbrand-eq -S %s | FileCheck %s
; RUN: %opt -passes='herbrand-eq<no-calls>' -S %s | FileCheck %s
; CHECK: call void @a(), !dbg

define internal void @a() !dbg !4 { ret void }
define internal void @run(ptr %p) !dbg !5 {
  call void %p()
  ret void
}
define void @f(i1 %c) {
  call void @run(ptr @a)
  ret void
}
!llvm.dbg.cu = !{!0}
!llvm.module.flags = !{!2}
!0 = distinct !DICompileUnit(language: DW_LANG_C, file: !1, emissionKind: FullDebug)
!1 = !DIFile(filename: "a.c", directory: "/")
!2 = !{i32 2, !"Debug Info Version", i32 3}
!3 = !DISubroutineType(types: !{})
!4 = distinct !DISubprogram(name: "a", file: !1, type: !3, spFlags: DISPFlagDefinition, unit: !0)
!5 = distinct !DISubprogram(name: "run", file: !1, type: !3, spFlags: DISPFlagDefinition, unit: !0)
