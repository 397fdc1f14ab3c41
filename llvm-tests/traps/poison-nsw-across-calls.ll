; RUN: %survives %s
; Tempting: both callees return x+1, so %b == %a; false because the first adds with nsw, out of reach of flag patching at the call.
target triple = "x86_64-pc-linux-gnu"

@sink = global i32 0

define internal i32 @next_nsw(i32 %v) {
  %r = add nsw i32 %v, 1
  ret i32 %r
}

define internal i32 @next_wrap(i32 %v) {
  %r = add i32 %v, 1
  ret i32 %r
}

define i1 @test(i32 %x) noinline {
  %a = call i32 @next_nsw(i32 %x)
  store i32 %a, ptr @sink
  %b = call i32 @next_wrap(i32 %x)
  %grew = icmp sgt i32 %b, %x
  ret i1 %grew
}

@input0 = global i32 2147483647

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %got = call i1 @test(i32 %in0)
  %wrong = icmp ne i1 %got, false
  %status = zext i1 %wrong to i32
  ret i32 %status
}
