; Loads of cells that callees leave alone, that callees store, and that all callers hold.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s

@record = global { i32, i32 } zeroinitializer
@other = global i32 0
declare void @unknown()
declare void @borrow(ptr nocapture readonly)

define internal void @set_second_field() {
  store i32 5, ptr getelementptr (i8, ptr @record, i64 4)
  ret void
}

; CHECK-LABEL: define {{.*}}@fields_of_a_global(
; CHECK: sub i32 %x, 5{{$}}
define i32 @fields_of_a_global(i32 %x) {
  store i32 %x, ptr @record
  call void @set_second_field()
  %a = load i32, ptr @record
  %b = load i32, ptr getelementptr (i8, ptr @record, i64 4)
  %s = sub i32 %a, %b
  ret i32 %s
}

define internal void @set_at_four(ptr %p, i32 %v) {
  %q = getelementptr i8, ptr %p, i64 4
  store i32 %v, ptr %q
  ret void
}

; CHECK-LABEL: define {{.*}}@offsets_from_an_argument(
; CHECK: sub i32 %x, %y{{$}}
define i32 @offsets_from_an_argument(ptr %p, i32 %x, i32 %y) {
  %inner = getelementptr i8, ptr %p, i64 8
  store i32 %x, ptr %inner
  call void @set_at_four(ptr %inner, i32 %y)
  %a = load i32, ptr %inner
  %twelve = getelementptr i8, ptr %p, i64 12
  %b = load i32, ptr %twelve
  %s = sub i32 %a, %b
  ret i32 %s
}

; CHECK-LABEL: define {{.*}}@uncaptured_alloca(
; CHECK: ret i32 %x{{$}}
define i32 @uncaptured_alloca(i32 %x) {
  %p = alloca i32
  store i32 %x, ptr %p
  call void @borrow(ptr %p)
  call void @unknown()
  %v = load i32, ptr %p
  ret i32 %v
}

define internal void @construct(ptr noalias nocapture sret([4 x i64]) %out, i64 %n) {
  call void @llvm.memset.p0.i64(ptr %out, i8 0, i64 32, i1 false)
  store i64 %n, ptr %out
  call void @unknown()
  ret void
}

; CHECK-LABEL: define {{.*}}@sret_and_memset(
; CHECK: sub i64 %n, 0{{$}}
define i64 @sret_and_memset(i64 %n) {
  %p = alloca [4 x i64]
  call void @construct(ptr sret([4 x i64]) %p, i64 %n)
  %a = load i64, ptr %p
  %last = getelementptr i8, ptr %p, i64 24
  %b = load i64, ptr %last
  %s = sub i64 %a, %b
  ret i64 %s
}

; CHECK-LABEL: define {{.*}}@callers_hold(
; CHECK: sub i32 %x, 9{{$}}
define internal i32 @callers_hold(ptr %p, i32 %x) {
  %a = load i32, ptr %p
  %b = load i32, ptr @other
  %s = sub i32 %a, %b
  ret i32 %s
}

define void @holders(i32 %x, i32 %y) {
  %p = alloca i32
  store i32 9, ptr @other
  store i32 %x, ptr %p
  call i32 @callers_hold(ptr %p, i32 %x)
  store i32 %y, ptr %p
  call i32 @callers_hold(ptr %p, i32 %y)
  ret void
}

define internal void @set_float(ptr %pp) {
  %p = load ptr, ptr %pp
  store float 1.0, ptr %p, !tbaa !4
  ret void
}

; CHECK-LABEL: define {{.*}}@other_type(
; CHECK: ret i32 %x{{$}}
define i32 @other_type(ptr %p, ptr %pp, i32 %x) {
  store i32 %x, ptr %p, !tbaa !2
  call void @set_float(ptr %pp)
  %v = load i32, ptr %p, !tbaa !2
  ret i32 %v
}

define internal void @restores(ptr %p, i1 %c) {
entry:
  %saved = load i32, ptr %p
  store i32 0, ptr %p
  br i1 %c, label %deeper, label %done
deeper:
  call void @restores(ptr %p, i1 false)
  br label %done
done:
  store i32 %saved, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@restored_through_recursion(
; CHECK: ret i32 %x{{$}}
define i32 @restored_through_recursion(ptr %p, i32 %x, i1 %c) {
  store i32 %x, ptr %p
  call void @restores(ptr %p, i1 %c)
  %v = load i32, ptr %p
  ret i32 %v
}

define internal void @checks(i1 %bad) {
entry:
  br i1 %bad, label %fails, label %done
fails:
  store i32 0, ptr @other
  call void @unknown()
  unreachable
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@path_that_never_returns(
; CHECK: ret i32 %x{{$}}
define i32 @path_that_never_returns(i32 %x, i1 %bad) {
  store i32 %x, ptr @other
  call void @checks(i1 %bad)
  %v = load i32, ptr @other
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@phi_for_a_load(
; CHECK: [[V:%.+]] = phi i32 [ %y, %side ], [ %x, %entry ]
; CHECK: ret i32 [[V]]
define i32 @phi_for_a_load(i1 %c, i32 %x, i32 %y) {
entry:
  store i32 %x, ptr @other
  br i1 %c, label %side, label %join
side:
  store i32 %y, ptr @other
  br label %join
join:
  call void @set_second_field()
  %v = load i32, ptr @other
  ret i32 %v
}

; The switch reaches the join twice, and one predecessor is never reached.
; CHECK-LABEL: define {{.*}}@phi_with_odd_edges(
; CHECK: phi i32 [ poison, %dead ], [ %y, %side ], [ %x, %entry ], [ %x, %entry ]
define i32 @phi_with_odd_edges(i32 %k, i32 %x, i32 %y) {
entry:
  store i32 %x, ptr @other
  switch i32 %k, label %side [ i32 0, label %join i32 1, label %join ]
side:
  store i32 %y, ptr @other
  br label %join
dead:
  br label %join
join:
  %v = load i32, ptr @other
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@phi_in_a_loop(
; CHECK: loop:
; CHECK: [[V:%.+]] = phi i32 [ %next, %loop ], [ 0, %entry ]
; CHECK: %next = add i32 [[V]], 1{{$}}
define void @phi_in_a_loop(i32 %n) {
entry:
  store i32 0, ptr @other
  br label %loop
loop:
  call void @set_second_field()
  %v = load i32, ptr @other
  %next = add i32 %v, 1
  store i32 %next, ptr @other
  %c = icmp ult i32 %next, %n
  br i1 %c, label %loop, label %done
done:
  ret void
}

!0 = !{!"root"}
!1 = !{!"int", !0, i64 0}
!2 = !{!1, !1, i64 0}
!3 = !{!"float", !0, i64 0}
!4 = !{!3, !3, i64 0}
