; Copies that do not bring the value that was stored. Each load must stay.
; GUARDS: covers-start copy-base copy-offset copy-drops-tag copy-covers volatile-memory-intrinsic
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

; CHECK-LABEL: define {{.*}}@covers_the_start(
; CHECK: ret i32 %v{{$}}
define i32 @covers_the_start(ptr noalias %d, ptr %s) {
  store i32 1, ptr %s
  call void @llvm.memcpy.p0.p0.i64(ptr %d, ptr %s, i64 2, i1 false)
  %v = load i32, ptr %d
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@covers_the_end(
; CHECK: ret i32 %v{{$}}
define i32 @covers_the_end(ptr noalias %d, ptr %s) {
  %d2 = getelementptr i8, ptr %d, i64 2
  %s2 = getelementptr i8, ptr %s, i64 2
  store i32 1, ptr %s
  call void @llvm.memcpy.p0.p0.i64(ptr %d2, ptr %s2, i64 8, i1 false)
  %v = load i32, ptr %d
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@unknown_size(
; CHECK: ret i32 %v{{$}}
define i32 @unknown_size(ptr noalias %d, ptr %s, i64 %n) {
  store i32 1, ptr %s
  call void @llvm.memcpy.p0.p0.i64(ptr %d, ptr %s, i64 %n, i1 false)
  %v = load i32, ptr %d
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@other_destination(
; CHECK: ret i32 %v{{$}}
define i32 @other_destination(ptr %d, ptr %e, ptr %s) {
  store i32 2, ptr %d
  store i32 1, ptr %s
  call void @llvm.memcpy.p0.p0.i64(ptr %e, ptr %s, i64 4, i1 false)
  %v = load i32, ptr %d
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@other_field(
; CHECK: ret i32 %v{{$}}
define i32 @other_field(ptr %d, ptr %s) {
  %d4 = getelementptr i8, ptr %d, i64 4
  %s4 = getelementptr i8, ptr %s, i64 4
  store i32 1, ptr %s4
  call void @llvm.memcpy.p0.p0.i64(ptr %d4, ptr %s, i64 8, i1 false)
  %v = load i32, ptr %d4
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@volatile_copy(
; CHECK: ret i32 %v{{$}}
define i32 @volatile_copy(ptr %d, ptr %s) {
  store i32 1, ptr %s
  call void @llvm.memcpy.p0.p0.i64(ptr %d, ptr %s, i64 4, i1 true)
  %v = load i32, ptr %d
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@other_type(
; CHECK: ret i32 %v{{$}}
define i32 @other_type(ptr %d, ptr %s) {
  store float 1.0, ptr %s
  call void @llvm.memcpy.p0.p0.i64(ptr %d, ptr %s, i64 4, i1 false)
  %v = load i32, ptr %d
  ret i32 %v
}

; If %f is %s, the copy is a lawful way to read the float's bits as an int.
; CHECK-LABEL: define {{.*}}@punned(
; CHECK: ret i32 %v{{$}}
define i32 @punned(ptr %d, ptr %s, ptr %f) {
  store i32 1, ptr %s, !tbaa !3
  store float 2.0, ptr %f, !tbaa !4
  call void @llvm.memcpy.p0.p0.i64(ptr %d, ptr %s, i64 4, i1 false)
  %v = load i32, ptr %d, !tbaa !3
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@source_written_only_later(
; CHECK: ret i32 %v{{$}}
define i32 @source_written_only_later(ptr noalias %d, ptr %s) {
  call void @llvm.memcpy.p0.p0.i64(ptr %d, ptr %s, i64 4, i1 false)
  store i32 1, ptr %s
  %v = load i32, ptr %d
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@source_changes_in_a_loop(
; CHECK: ret i1 %same{{$}}
define i1 @source_changes_in_a_loop(ptr noalias %d, ptr %s, i32 %x, i1 %more) {
entry:
  store i32 1, ptr %s
  br label %loop
loop:
  call void @llvm.memcpy.p0.p0.i64(ptr %d, ptr %s, i64 4, i1 false)
  store i32 %x, ptr %s
  br i1 %more, label %loop, label %done
done:
  %v = load i32, ptr %d
  %same = icmp eq i32 %v, 1
  ret i1 %same
}

!0 = !{!"root"}
!1 = !{!"int", !0}
!2 = !{!"float", !0}
!3 = !{!1, !1, i64 0}
!4 = !{!2, !2, i64 0}
