; A load is cheaper than a spill. x86-64 has no callee-saved floating-point register.
; RUN: %opt -passes=herbrand-eq -pass-remarks-missed=herbrand-eq -pass-remarks-analysis=herbrand-eq -S %s 2>%t | FileCheck %s --check-prefixes=CHECK,PROFIT
; RUN: FileCheck %s --check-prefix=REMARK < %t
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s --check-prefixes=CHECK,ALL
; REMARK: load %v of @d is redundant, but {{.*}}no-profit
; REMARK: load %v of @i is redundant, but it runs too seldom
target triple = "x86_64-pc-linux-gnu"

@d = global double 0.0
@count = global i32 0

define internal void @tick() {
  store i32 1, ptr @count
  ret void
}

; CHECK-LABEL: define {{.*}}@would_spill(
; PROFIT: ret double %v{{$}}
; ALL: ret double %x{{$}}
define double @would_spill(double %x) {
  store double %x, ptr @d
  call void @tick()
  %v = load double, ptr @d
  ret double %v
}

; CHECK-LABEL: define {{.*}}@constants_are_free(
; CHECK: ret double 1.0{{.*}}
define double @constants_are_free() {
  store double 1.0, ptr @d
  call void @tick()
  %v = load double, ptr @d
  ret double %v
}

; CHECK-LABEL: define {{.*}}@lives_across_the_call_anyway(
; CHECK: fadd double %x, %x{{$}}
define double @lives_across_the_call_anyway(double %x) {
  store double %x, ptr @d
  call void @tick()
  %v = load double, ptr @d
  %s = fadd double %v, %x
  ret double %s
}

@i = global i32 0

; CHECK-LABEL: define {{.*}}@a_register_to_spare(
; CHECK: ret i32 %x{{$}}
define i32 @a_register_to_spare(i32 %x) {
  store i32 %x, ptr @i
  call void @tick()
  %v = load i32, ptr @i
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@all_saved_registers_taken(
; PROFIT: ret i32 %v{{$}}
; ALL: ret i32 %x{{$}}
define i32 @all_saved_registers_taken(i32 %x, i32 %a, i32 %b, i32 %c, i32 %d, i32 %e, i32 %f) {
  store i32 %x, ptr @i
  call void @tick()
  %v = load i32, ptr @i
  %ab = add i32 %a, %b
  %cd = add i32 %c, %d
  %ef = add i32 %e, %f
  store i32 %ab, ptr @count
  store i32 %cd, ptr @count
  store i32 %ef, ptr @count
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@address_next_to_its_use(
; PROFIT: store i32 2, ptr %again
; ALL: store i32 2, ptr %field
define void @address_next_to_its_use(ptr %p) {
  %field = getelementptr i8, ptr %p, i64 8
  store i32 1, ptr %field
  br label %later
later:
  %again = getelementptr i8, ptr %p, i64 8
  store i32 2, ptr %again
  ret void
}

; CHECK-LABEL: define {{.*}}@seldom_reloaded(
; PROFIT: ret i32 %v{{$}}
; ALL: ret i32 %x{{$}}
define i32 @seldom_reloaded(i32 %x, i1 %rare) {
  store i32 %x, ptr @i
  call void @tick()
  br i1 %rare, label %reload, label %done, !prof !{!"branch_weights", i32 1, i32 100}
reload:
  %v = load i32, ptr @i
  ret i32 %v
done:
  ret i32 0
}

; A second register to save costs a push and a pop.
; CHECK-LABEL: define {{.*}}@reloaded_after_a_loop(
; PROFIT: ret i32 %v{{$}}
; ALL: ret i32 %x{{$}}
define i32 @reloaded_after_a_loop(i32 %x, i1 %again) {
  store i32 %x, ptr @i
  br label %loop
loop:
  call void @tick()
  br i1 %again, label %loop, label %done
done:
  %v = load i32, ptr @i
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@carried_out_of_a_loop(
; PROFIT: ret i32 %joined{{$}}
; ALL: ret i32 %next{{$}}
define i32 @carried_out_of_a_loop(i1 %early, i1 %again) {
entry:
  br label %loop
loop:
  %n = phi i32 [ 0, %entry ], [ %next, %latch ]
  %next = add i32 %n, 1
  br i1 %early, label %join, label %latch
latch:
  br i1 %again, label %loop, label %exit
exit:
  %closed = phi i32 [ %next, %latch ]
  br label %join
join:
  %joined = phi i32 [ %next, %loop ], [ %closed, %exit ]
  ret i32 %joined
}

; Instruction selection makes a bit test of each, as long as its shift is beside it.
; CHECK-LABEL: define {{.*}}@shift_in_two_blocks(
; PROFIT: and i32 %again, %b
; ALL: and i32 %mask, %b
define i32 @shift_in_two_blocks(i64 %bit, i32 %a, i32 %b) {
  %narrow = trunc i64 %bit to i32
  %mask = shl i32 1, %narrow
  %first = and i32 %mask, %a
  store i32 %first, ptr @i
  br label %later
later:
  %narrow_again = trunc i64 %bit to i32
  %again = shl i32 1, %narrow_again
  %second = and i32 %again, %b
  ret i32 %second
}

; CHECK-LABEL: define {{.*}}@two_counters(
; PROFIT: icmp eq i32 %trips.next, %n
; ALL: icmp eq i32 %index.next, %n
define void @two_counters(i32 %n) {
entry:
  br label %loop
loop:
  %index = phi i32 [ 0, %entry ], [ %index.next, %loop ]
  %trips = phi i32 [ 0, %entry ], [ %trips.next, %loop ]
  store i32 %index, ptr @i
  %index.next = add i32 %index, 4
  %trips.next = add i32 %trips, 4
  %is_done = icmp eq i32 %trips.next, %n
  br i1 %is_done, label %done, label %loop
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@may_leave_in_its_first_round(
; PROFIT: loop:
; CHECK: load i32, ptr @i
; ALL: loop:
define i32 @may_leave_in_its_first_round(i1 %again) {
entry:
  br label %loop
loop:
  %v = load i32, ptr @i
  call void @tick()
  %found = icmp eq i32 %v, 7
  br i1 %found, label %early, label %latch
latch:
  br i1 %again, label %loop, label %done
early:
  ret i32 1
done:
  ret i32 0
}

; Where the measure is bytes, the rounds of a loop count for nothing.
; CHECK-LABEL: define {{.*}}@optimised_for_size(
; PROFIT: store i32 %v, ptr @count
; ALL: store i32 %x, ptr @count
define void @optimised_for_size(i32 %x, i1 %again) optsize {
  store i32 %x, ptr @i
  br label %loop
loop:
  call void @tick()
  %v = load i32, ptr @i
  store i32 %v, ptr @count
  br i1 %again, label %loop, label %done
done:
  ret void
}
