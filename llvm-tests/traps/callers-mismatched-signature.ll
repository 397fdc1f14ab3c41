; RUN: %survives %s
; Tempting: every call whose getCalledFunction() is @difference passes %a == %b; false because a call with a spare argument reaches it too.
target triple = "x86_64-pc-linux-gnu"

define internal i32 @difference(i32 %a, i32 %b) noinline {
  %d = sub i32 %a, %b
  ret i32 %d
}

define i32 @test(i32 %x) noinline {
  %zero = call i32 @difference(i32 %x, i32 %x)
  %other = call i32 @difference(i32 %x, i32 2, i32 0)
  %sum = add i32 %zero, %other
  ret i32 %sum
}

@input0 = global i32 5

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %got = call i32 @test(i32 %in0)
  %wrong = icmp ne i32 %got, 3
  %status = zext i1 %wrong to i32
  ret i32 %status
}
