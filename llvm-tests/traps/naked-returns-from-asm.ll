; RUN: %survives %s
; Tempting: @seven has no ret, so its path is dead and %v == %x; false because a naked body returns from its assembly.
target triple = "x86_64-pc-linux-gnu"

define internal i32 @seven() naked noinline {
  call void asm sideeffect "movl $$7, %eax\0Aret", ""()
  unreachable
}

define i32 @test(i32 %x, i1 %c) noinline {
entry:
  br i1 %c, label %ask, label %join
ask:
  %r = call i32 @seven()
  br label %join
join:
  %v = phi i32 [ %x, %entry ], [ %r, %ask ]
  ret i32 %v
}

@input0 = global i32 5
@input1 = global i1 true

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %in1 = load volatile i1, ptr @input1
  %got = call i32 @test(i32 %in0, i1 %in1)
  %wrong = icmp ne i32 %got, 7
  %status = zext i1 %wrong to i32
  ret i32 %status
}
