; RUN: %survives %s
; Tempting: %a == %b enters %north and the cycle preserves it; false because the cycle can also be entered at %south with unequal values.
target triple = "x86_64-pc-linux-gnu"

define i32 @test(i32 %x, i32 %y, i1 %c) noinline {
entry:
  br i1 %c, label %north, label %south
north:
  %a = phi i32 [ %x, %entry ], [ %p.next, %south ]
  %b = phi i32 [ %x, %entry ], [ %q.next, %south ]
  %more = icmp ult i32 %a, 8
  br i1 %more, label %south, label %exit
south:
  %p = phi i32 [ %x, %entry ], [ %a, %north ]
  %q = phi i32 [ %y, %entry ], [ %b, %north ]
  %p.next = add i32 %p, 1
  %q.next = add i32 %q, 1
  br label %north
exit:
  %d = sub i32 %b, %a
  ret i32 %d
}

@input0 = global i32 5
@input1 = global i32 9
@input2 = global i1 false

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %in1 = load volatile i32, ptr @input1
  %in2 = load volatile i1, ptr @input2
  %got = call i32 @test(i32 %in0, i32 %in1, i1 %in2)
  %wrong = icmp ne i32 %got, 4
  %status = zext i1 %wrong to i32
  ret i32 %status
}
