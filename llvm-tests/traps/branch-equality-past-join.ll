; RUN: %survives %s
; Tempting: %join is the true successor of %x == %y, so they are equal there; false because the false path also arrives.
target triple = "x86_64-pc-linux-gnu"

@sink = global i32 0

define i32 @test(i32 %x, i32 %y) noinline {
entry:
  %same = icmp eq i32 %x, %y
  br i1 %same, label %join, label %detour
detour:
  store i32 %x, ptr @sink
  br label %join
join:
  ret i32 %y
}

@input0 = global i32 5
@input1 = global i32 9

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %in1 = load volatile i32, ptr @input1
  %got = call i32 @test(i32 %in0, i32 %in1)
  %wrong = icmp ne i32 %got, 9
  %status = zext i1 %wrong to i32
  ret i32 %status
}
