; RUN: %survives %s
; Tempting: %b == %a, and %a has no flag to drop; false because the nsw sits on the values that feed the phi.
target triple = "x86_64-pc-linux-gnu"

@sink = global i32 0

define i1 @test(i32 %x, i1 %c) noinline {
entry:
  br i1 %c, label %left, label %right
left:
  %l = add nsw i32 %x, 1
  br label %join
right:
  %r = add nsw i32 %x, 1
  br label %join
join:
  %a = phi i32 [ %l, %left ], [ %r, %right ]
  store i32 %a, ptr @sink
  %b = add i32 %x, 1
  %grew = icmp sgt i32 %b, %x
  ret i1 %grew
}

@input0 = global i32 2147483647
@input1 = global i1 true

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %in1 = load volatile i1, ptr @input1
  %got = call i1 @test(i32 %in0, i1 %in1)
  %wrong = icmp ne i1 %got, false
  %status = zext i1 %wrong to i32
  ret i32 %status
}
