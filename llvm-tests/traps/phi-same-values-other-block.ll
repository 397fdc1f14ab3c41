; RUN: %survives %s
; Tempting: both are phi(%x, %y), so %b == %a; false because they sit at different joins, decided by different branches.
target triple = "x86_64-pc-linux-gnu"

define i32 @test(i32 %x, i32 %y, i1 %c, i1 %e) noinline {
entry:
  br i1 %c, label %side1, label %join1
side1:
  br label %join1
join1:
  %a = phi i32 [ %x, %entry ], [ %y, %side1 ]
  br i1 %e, label %side2, label %join2
side2:
  br label %join2
join2:
  %b = phi i32 [ %x, %join1 ], [ %y, %side2 ]
  %d = sub i32 %a, %b
  ret i32 %d
}

@input0 = global i32 5
@input1 = global i32 9
@input2 = global i1 true
@input3 = global i1 false

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %in1 = load volatile i32, ptr @input1
  %in2 = load volatile i1, ptr @input2
  %in3 = load volatile i1, ptr @input3
  %got = call i32 @test(i32 %in0, i32 %in1, i1 %in2, i1 %in3)
  %wrong = icmp ne i32 %got, 4
  %status = zext i1 %wrong to i32
  ret i32 %status
}
