; Operations on phis that some path has not computed. Each must stay.
; GUARDS: translated-operator translated-annotation translated-operands translated-dominates
; GUARDS: translated-phi-block translated-deterministic
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

declare void @use(i32)
declare i32 @any()

; CHECK-LABEL: define {{.*}}@other_operator(
; CHECK: %v = sub i32 %p, %k{{$}}
define i32 @other_operator(i32 %x, i32 %y, i32 %k, i1 %c) {
  br i1 %c, label %left, label %right
left:
  %a = sub i32 %x, %k
  call void @use(i32 %a)
  br label %join
right:
  %b = shl i32 %y, %k
  call void @use(i32 %b)
  br label %join
join:
  %p = phi i32 [ %x, %left ], [ %y, %right ]
  %v = sub i32 %p, %k
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@other_operand(
; CHECK: %v = sub i32 %p, %k{{$}}
define i32 @other_operand(i32 %x, i32 %y, i32 %k, i1 %c) {
  br i1 %c, label %left, label %right
left:
  %a = sub i32 %x, %k
  call void @use(i32 %a)
  br label %join
right:
  %b = sub i32 %k, %y
  call void @use(i32 %b)
  br label %join
join:
  %p = phi i32 [ %x, %left ], [ %y, %right ]
  %v = sub i32 %p, %k
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@computed_on_the_other_path(
; CHECK: %v = sub i32 %p, %k{{$}}
define i32 @computed_on_the_other_path(i32 %x, i32 %y, i32 %k, i1 %c) {
  br i1 %c, label %left, label %right
left:
  %a = sub i32 %y, %k
  call void @use(i32 %a)
  br label %join
right:
  %b = sub i32 %x, %k
  call void @use(i32 %b)
  br label %join
join:
  %p = phi i32 [ %x, %left ], [ %y, %right ]
  %v = sub i32 %p, %k
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@more_poisonous(
; CHECK: %v = sub i32 %p, %k{{$}}
define i32 @more_poisonous(i32 %x, i32 %y, i32 %k, i1 %c) {
  br i1 %c, label %left, label %right
left:
  %a = sub i32 %x, %k
  call void @use(i32 %a)
  br label %join
right:
  %b = sub nsw i32 %y, %k
  call void @use(i32 %b)
  br label %join
join:
  %p = phi i32 [ %x, %left ], [ %y, %right ]
  %v = sub i32 %p, %k
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@choice(
; CHECK: %v = freeze i32 %p{{$}}
define i32 @choice(i32 %x, i32 %y, i32 %k, i1 %c) {
  br i1 %c, label %left, label %right
left:
  %a = freeze i32 %x
  call void @use(i32 %a)
  br label %join
right:
  %b = freeze i32 %y
  call void @use(i32 %b)
  br label %join
join:
  %p = phi i32 [ %x, %left ], [ %y, %right ]
  %v = freeze i32 %p
  ret i32 %v
}

; %p belongs to an earlier join, so the edges of the later one say nothing of it.
; CHECK-LABEL: define {{.*}}@phi_of_another_block(
; CHECK: %v = sub i32 %q, %p{{$}}
define i32 @phi_of_another_block(i32 %x, i32 %y, i32 %k, i1 %c, i1 %d) {
entry:
  br i1 %c, label %detour, label %first
detour:
  br label %first
first:
  %p = phi i32 [ %x, %entry ], [ %y, %detour ]
  %a = sub i32 %k, %x
  %b = sub i32 7, %y
  br i1 %d, label %side, label %second
side:
  br label %second
second:
  %q = phi i32 [ %k, %first ], [ 7, %side ]
  %v = sub i32 %q, %p
  ret i32 %v
}
