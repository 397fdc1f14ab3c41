; A cell that `memcpy` or `memmove` fills holds what its source held just before.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s

; CHECK-LABEL: define {{.*}}@field_at_another_offset(
; CHECK: ret i32 %x{{$}}
define i32 @field_at_another_offset(ptr %d, ptr %s, i32 %x) {
  %s4 = getelementptr i8, ptr %s, i64 4
  %s8 = getelementptr i8, ptr %s, i64 8
  %d16 = getelementptr i8, ptr %d, i64 16
  %d20 = getelementptr i8, ptr %d, i64 20
  store i32 %x, ptr %s8
  call void @llvm.memcpy.p0.p0.i64(ptr %d16, ptr %s4, i64 8, i1 false)
  %v = load i32, ptr %d20
  ret i32 %v
}

define internal void @assign(ptr %d, ptr %s) {
  call void @llvm.memcpy.p0.p0.i64(ptr %d, ptr %s, i64 16, i1 false)
  ret void
}

; CHECK-LABEL: define {{.*}}@in_a_callee(
; CHECK: ret i32 %x{{$}}
define i32 @in_a_callee(ptr %a, ptr %b, i32 %x) {
  store i32 %x, ptr %a
  call void @assign(ptr %b, ptr %a)
  %v = load i32, ptr %b
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@source_written_later(
; CHECK: ret i32 1{{$}}
define i32 @source_written_later(ptr noalias %d, ptr %s) {
  store i32 1, ptr %s
  call void @llvm.memcpy.p0.p0.i64(ptr %d, ptr %s, i64 4, i1 false)
  store i32 2, ptr %s
  %v = load i32, ptr %d
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@overlapping_move(
; CHECK: sub i32 1, 2{{$}}
define i32 @overlapping_move(ptr %p) {
  %p4 = getelementptr i8, ptr %p, i64 4
  %p8 = getelementptr i8, ptr %p, i64 8
  store i32 1, ptr %p
  store i32 2, ptr %p4
  call void @llvm.memmove.p0.p0.i64(ptr %p4, ptr %p, i64 8, i1 false)
  %a = load i32, ptr %p4
  %b = load i32, ptr %p8
  %r = sub i32 %a, %b
  ret i32 %r
}

; CHECK-LABEL: define {{.*}}@same_copy_in_each_iteration(
; CHECK: ret i32 %x{{$}}
define i32 @same_copy_in_each_iteration(ptr noalias %d, ptr %s, i32 %x, i1 %more) {
entry:
  store i32 %x, ptr %s
  br label %loop
loop:
  call void @llvm.memcpy.p0.p0.i64(ptr %d, ptr %s, i64 4, i1 false)
  br i1 %more, label %loop, label %done
done:
  %v = load i32, ptr %d
  ret i32 %v
}

; The third iteration brings the field that nothing has stored.
; CHECK-LABEL: define {{.*}}@shifted_in_a_loop(
; CHECK: ret i32 %v{{$}}
define i32 @shifted_in_a_loop(ptr %p, i1 %more) {
entry:
  %p4 = getelementptr i8, ptr %p, i64 4
  %p8 = getelementptr i8, ptr %p, i64 8
  store i32 1, ptr %p4
  store i32 1, ptr %p8
  br label %loop
loop:
  call void @llvm.memmove.p0.p0.i64(ptr %p, ptr %p4, i64 12, i1 false)
  br i1 %more, label %loop, label %done
done:
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@twice_in_a_callee(
; CHECK: ret i32 %x{{$}}
define i32 @twice_in_a_callee(ptr %a, ptr %b, ptr %c, i32 %x) {
  store i32 %x, ptr %a
  call void @assign(ptr %b, ptr %a)
  call void @assign(ptr %c, ptr %b)
  %v = load i32, ptr %c
  ret i32 %v
}
