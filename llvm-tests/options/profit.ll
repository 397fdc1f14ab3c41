; A load is cheaper than a spill, so no rewrite may need a further register across a call or a loop.
; RUN: %opt -passes=herbrand-eq -pass-remarks-missed=herbrand-eq -pass-remarks-analysis=herbrand-eq -S %s 2>%t | FileCheck %s --check-prefixes=CHECK,PROFIT
; RUN: FileCheck %s --check-prefix=REMARK < %t
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s --check-prefixes=CHECK,ALL
; REMARK: load %v of @d is redundant, but its value would need a register {{.*}}no-profit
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

; CHECK-LABEL: define {{.*}}@one_more_across_a_call(
; PROFIT: ret i32 %v{{$}}
; ALL: ret i32 %x{{$}}
define i32 @one_more_across_a_call(i32 %x) {
  store i32 %x, ptr @i
  call void @tick()
  %v = load i32, ptr @i
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@takes_the_register_of_its_address(
; CHECK: ret i32 %x{{$}}
define i32 @takes_the_register_of_its_address(ptr noalias %p, i32 %x) {
  store i32 %x, ptr %p
  call void @tick()
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@address_has_another_register_class(
; PROFIT: ret double %v{{$}}
; ALL: ret double %x{{$}}
define double @address_has_another_register_class(ptr noalias %p, double %x) {
  store double %x, ptr %p
  call void @tick()
  %v = load double, ptr %p
  ret double %v
}

define i32 @triple(i32 noundef %x) memory(none) nounwind willreturn {
  %y = mul i32 %x, 3
  ret i32 %y
}

; CHECK-LABEL: define {{.*}}@a_call_is_worth_a_spill(
; CHECK: add i32 %first, %x{{$}}
define i32 @a_call_is_worth_a_spill(i32 noundef %x) {
  %first = mul i32 %x, 3
  store i32 %first, ptr @i
  call void @tick()
  %second = call i32 @triple(i32 %x)
  %sum = add i32 %second, %x
  ret i32 %sum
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

; CHECK-LABEL: define {{.*}}@one_more_through_a_loop(
; PROFIT: ret i32 %v{{$}}
; ALL: ret i32 %x{{$}}
define i32 @one_more_through_a_loop(i32 %x, i1 %again) {
  store i32 %x, ptr @i
  br label %loop
loop:
  store i32 0, ptr @count
  br i1 %again, label %loop, label %done
done:
  %v = load i32, ptr @i
  ret i32 %v
}

; Where the measure is bytes, even a rewrite that needs no register is left out.
; CHECK-LABEL: define {{.*}}@optimised_for_size(
; PROFIT: add i32 %v, %x
; ALL: add i32 %x, %x
define i32 @optimised_for_size(i32 %x) optsize {
  store i32 %x, ptr @i
  call void @tick()
  %v = load i32, ptr @i
  %sum = add i32 %v, %x
  ret i32 %sum
}
