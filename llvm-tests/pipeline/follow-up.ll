; A fact is folded, and the rest of its function stays as it is, unless the fact is in a tight loop.
; RUN: %opt -passes='herbrand-eq,herbrand-follow-up<O2>' -S %s | FileCheck %s --check-prefixes=CHECK,FILE
; A link folds by itself afterwards.
; RUN: %opt -passes='herbrand-eq,herbrand-follow-up<O2;link>' -S %s | FileCheck %s --check-prefixes=CHECK,LINK

@level = global i32 0
declare void @dead()

define void @set_level() noinline {
  store i32 3, ptr @level
  ret void
}

; CHECK-LABEL: define {{.*}}@outside_loops(
; FILE-NOT: @dead
; LINK: @dead
; CHECK: mul i32 %x, 8
define i32 @outside_loops(i32 %x) {
  call void @set_level()
  %v = load i32, ptr @level
  %large = icmp ugt i32 %v, 5
  br i1 %large, label %never, label %done
never:
  call void @dead()
  br label %done
done:
  %y = mul i32 %x, 8
  ret i32 %y
}

; CHECK-LABEL: define {{.*}}@trip_count(
; CHECK-NOT: phi
; CHECK: shl i32 %x, 3
define i32 @trip_count(ptr %p, i32 %x) {
entry:
  call void @set_level()
  %n = load i32, ptr @level
  br label %loop
loop:
  %i = phi i32 [ 0, %entry ], [ %next, %loop ]
  store volatile i32 %i, ptr %p
  %next = add i32 %i, 1
  %again = icmp ult i32 %next, %n
  br i1 %again, label %loop, label %done
done:
  %y = mul i32 %x, 8
  ret i32 %y
}

; CHECK-LABEL: define {{.*}}@for_size(
; CHECK: icmp ult i32 %next, 3
; CHECK: mul i32 %x, 8
define i32 @for_size(ptr %p, i32 %x) optsize {
entry:
  call void @set_level()
  %n = load i32, ptr @level
  br label %loop
loop:
  %i = phi i32 [ 0, %entry ], [ %next, %loop ]
  store volatile i32 %i, ptr %p
  %next = add i32 %i, 1
  %again = icmp ult i32 %next, %n
  br i1 %again, label %loop, label %done
done:
  %y = mul i32 %x, 8
  ret i32 %y
}

; CHECK-LABEL: define {{.*}}@round_and_after_a_loop(
; CHECK: mul i32 %x, 8
define i32 @round_and_after_a_loop(ptr %p, i32 %x) {
entry:
  call void @set_level()
  %n = load i32, ptr @level
  br label %outer
outer:
  %i = phi i32 [ 0, %entry ], [ %next, %latch ]
  %next = add i32 %i, %n
  br label %inner
inner:
  %waits = load volatile i1, ptr %p
  br i1 %waits, label %inner, label %latch
latch:
  %again = icmp ult i32 %next, %n
  br i1 %again, label %outer, label %done
done:
  %y = mul i32 %x, 8
  ret i32 %y
}

define i32 @shrinks(i32 %x) {
  call void @set_level()
  %v = load i32, ptr @level
  %y = add i32 %v, 1
  ret i32 %y
}

; CHECK-LABEL: define {{.*}}@calls_what_shrinks(
; FILE-NEXT: call void @set_level()
; LINK-NEXT: call i32 @shrinks(
define void @calls_what_shrinks(i32 %x) {
  %unused = call i32 @shrinks(i32 %x)
  ret void
}
