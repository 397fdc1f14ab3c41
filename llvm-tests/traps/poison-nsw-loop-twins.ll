; RUN: %survives %s
; Tempting: counters %a and %b stay equal; false because only %a steps with nsw and its last step overflows.
target triple = "x86_64-pc-linux-gnu"

@sink = global i32 0

define i1 @test(i32 %start, i32 %n) noinline {
entry:
  br label %loop
loop:
  %a = phi i32 [ %start, %entry ], [ %a.next, %loop ]
  %b = phi i32 [ %start, %entry ], [ %b.next, %loop ]
  %left = phi i32 [ %n, %entry ], [ %left.next, %loop ]
  %a.next = add nsw i32 %a, 1
  %b.next = add i32 %b, 1
  store i32 %a.next, ptr @sink
  %grew = icmp sgt i32 %b.next, %b
  %left.next = lshr i32 %left, 1
  %more = icmp ne i32 %left.next, 0
  br i1 %more, label %loop, label %exit
exit:
  ret i1 %grew
}

@input0 = global i32 2147483645
@input1 = global i32 4

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %in1 = load volatile i32, ptr @input1
  %got = call i1 @test(i32 %in0, i32 %in1)
  %wrong = icmp ne i1 %got, false
  %status = zext i1 %wrong to i32
  ret i32 %status
}
