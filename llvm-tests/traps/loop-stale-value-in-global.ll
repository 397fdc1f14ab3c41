; RUN: %survives %s
; Tempting: every store to @g stores %current, so %v == %current; false because @g holds the %current of the last iteration.
target triple = "x86_64-pc-linux-gnu"

@g = internal global i32 undef

define i32 @test(i32 %x, i32 %y, i32 %n) noinline {
entry:
  br label %loop
loop:
  %i = phi i32 [ 1, %entry ], [ %i.next, %loop ]
  %current = mul i32 %i, %x
  %v = load i32, ptr @g
  store i32 %current, ptr @g
  %i.next = add i32 %i, 1
  %more = icmp ult i32 %i, %n
  br i1 %more, label %loop, label %exit
exit:
  ret i32 %v
}

@input0 = global i32 5
@input1 = global i32 9
@input2 = global i32 2

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %in1 = load volatile i32, ptr @input1
  %in2 = load volatile i32, ptr @input2
  %got = call i32 @test(i32 %in0, i32 %in1, i32 %in2)
  %wrong = icmp ne i32 %got, 5
  %status = zext i1 %wrong to i32
  ret i32 %status
}
