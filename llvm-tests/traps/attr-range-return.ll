; RUN: %survives %s
; Tempting: @triple returns 3*x, so %b == %a; false because its range attribute makes a large result poison.
target triple = "x86_64-pc-linux-gnu"

@sink = global i32 0

define internal range(i32 0, 10) i32 @triple(i32 %v) noinline {
  %r = mul i32 %v, 3
  ret i32 %r
}

define i1 @test(i32 %x) noinline {
  %a = call i32 @triple(i32 %x)
  store i32 %a, ptr @sink
  %b = mul i32 %x, 3
  %small = icmp ult i32 %b, 10
  ret i1 %small
}

@input0 = global i32 50

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %got = call i1 @test(i32 %in0)
  %wrong = icmp ne i1 %got, false
  %status = zext i1 %wrong to i32
  ret i32 %status
}
