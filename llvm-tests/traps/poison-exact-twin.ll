; RUN: %survives %s
; Tempting: %b == %a; false because the exact shift is poison for an odd input.
target triple = "x86_64-pc-linux-gnu"

@sink = global i32 zeroinitializer

define i32 @test(i32 %x) noinline {
  %a = lshr exact i32 %x, 1
  store i32 %a, ptr @sink
  %b = lshr i32 %x, 1
  %even = shl i32 %b, 1
  ret i32 %even
}

@input0 = global i32 5

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %got = call i32 @test(i32 %in0)
  %wrong = icmp ne i32 %got, 4
  %status = zext i1 %wrong to i32
  ret i32 %status
}
