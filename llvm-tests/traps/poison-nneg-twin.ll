; RUN: %survives %s
; Tempting: %b == %a; false because zext nneg is poison for a negative input.
target triple = "x86_64-pc-linux-gnu"

@sink = global i64 zeroinitializer

define i64 @test(i32 %x) noinline {
  %a = zext nneg i32 %x to i64
  store i64 %a, ptr @sink
  %b = zext i32 %x to i64
  %top = lshr i64 %b, 31
  ret i64 %top
}

@input0 = global i32 -1

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %got = call i64 @test(i32 %in0)
  %wrong = icmp ne i64 %got, 1
  %status = zext i1 %wrong to i32
  ret i32 %status
}
