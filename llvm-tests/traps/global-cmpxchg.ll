; RUN: %survives %s
; Tempting: no store instruction intervenes, so %v == 1; false because cmpxchg writes @g.
target triple = "x86_64-pc-linux-gnu"

@g = internal global i32 0

define i32 @test(i32 %x) noinline {
  store i32 1, ptr @g
  %old = cmpxchg ptr @g, i32 1, i32 %x monotonic monotonic
  %v = load i32, ptr @g
  ret i32 %v
}

@input0 = global i32 5

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %got = call i32 @test(i32 %in0)
  %wrong = icmp ne i32 %got, 5
  %status = zext i1 %wrong to i32
  ret i32 %status
}
