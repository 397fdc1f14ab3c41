; RUN: %survives %s
; Tempting: phi(undef, %p) == %p; false because %p is poison on the undef path, and masking tames undef but not poison.
target triple = "x86_64-pc-linux-gnu"

@out = global i32 0

define void @fill(i1 %c, i32 %mask) noinline {
entry:
  %p = shl i32 1, 40
  br i1 %c, label %set, label %join
set:
  br label %join
join:
  %v = phi i32 [ undef, %entry ], [ %p, %set ]
  %ones = or i32 %v, %mask
  store i32 %ones, ptr @out
  ret void
}

define i32 @test(i1 %c, i32 %mask) noinline {
  call void @fill(i1 %c, i32 %mask)
  %r = load volatile i32, ptr @out
  ret i32 %r
}

@input0 = global i1 false
@input1 = global i32 -1

define i32 @main() {
  %in0 = load volatile i1, ptr @input0
  %in1 = load volatile i32, ptr @input1
  %got = call i32 @test(i1 %in0, i32 %in1)
  %wrong = icmp ne i32 %got, -1
  %status = zext i1 %wrong to i32
  ret i32 %status
}
