; An operation on phis becomes a phi if each path has computed it. In a loop that does not pay.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s
; RUN: %opt -passes=herbrand-eq -S %s | FileCheck %s --check-prefix=PROFIT

declare void @use(i32)

; CHECK-LABEL: define {{.*}}@each_path(
; CHECK: [[V:%.+]] = phi i32 [ %b, %right ], [ %a, %left ]{{$}}
; CHECK: ret i32 [[V]]{{$}}
define i32 @each_path(i32 %x, i32 %y, i32 %k, i1 %c) {
  br i1 %c, label %left, label %right
left:
  %a = sdiv i32 %x, %k
  call void @use(i32 %a)
  br label %join
right:
  %b = sdiv i32 %y, %k
  call void @use(i32 %b)
  br label %join
join:
  %p = phi i32 [ %x, %left ], [ %y, %right ]
  %v = sdiv i32 %p, %k
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@two_phis(
; CHECK: [[V:%.+]] = phi i32 [ %b, %right ], [ %a, %left ]{{$}}
; CHECK: ret i32 [[V]]{{$}}
define i32 @two_phis(i32 %x, i32 %y, i32 %k, i1 %c) {
  br i1 %c, label %left, label %right
left:
  %a = sub i32 %x, %k
  call void @use(i32 %a)
  br label %join
right:
  %b = sub i32 %y, %x
  call void @use(i32 %b)
  br label %join
join:
  %p = phi i32 [ %x, %left ], [ %y, %right ]
  %q = phi i32 [ %k, %left ], [ %x, %right ]
  %v = sub i32 %p, %q
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@same_flag_or_none(
; CHECK: [[V:%.+]] = phi i32 [ %b, %right ], [ %a, %left ]{{$}}
; CHECK: ret i32 [[V]]{{$}}
define i32 @same_flag_or_none(i32 %x, i32 %y, i32 %k, i1 %c) {
  br i1 %c, label %left, label %right
left:
  %a = sub nsw i32 %x, %k
  call void @use(i32 %a)
  br label %join
right:
  %b = sub i32 %y, %k
  call void @use(i32 %b)
  br label %join
join:
  %p = phi i32 [ %x, %left ], [ %y, %right ]
  %v = sub nsw i32 %p, %k
  ret i32 %v
}

; PROFIT-LABEL: define {{.*}}@previous_iteration(
; PROFIT: %v = mul i32 %i, %k
; CHECK-LABEL: define {{.*}}@previous_iteration(
; CHECK: [[V:%.+]] = phi i32 [ %b, %loop ], [ %a, %entry ]{{$}}
; CHECK: call void @use(i32 [[V]]){{$}}
define void @previous_iteration(i32 %x, i32 %k, i1 %more) {
entry:
  %a = mul i32 %x, %k
  br label %loop
loop:
  %i = phi i32 [ %x, %entry ], [ %next, %loop ]
  %v = mul i32 %i, %k
  call void @use(i32 %v)
  %next = add i32 %i, 1
  %b = mul i32 %next, %k
  br i1 %more, label %loop, label %done
done:
  ret void
}
