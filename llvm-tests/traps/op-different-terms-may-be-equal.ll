; RUN: %survives %s
; Tempting: different terms make icmp eq false; wrong because failing to prove equality proves nothing.
target triple = "x86_64-pc-linux-gnu"

define i1 @test(i32 %x) noinline {
  %a = add i32 %x, %x
  %b = shl i32 %x, 1
  %same = icmp eq i32 %a, %b
  ret i1 %same
}

@input0 = global i32 5

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %got = call i1 @test(i32 %in0)
  %wrong = icmp ne i1 %got, true
  %status = zext i1 %wrong to i32
  ret i32 %status
}
