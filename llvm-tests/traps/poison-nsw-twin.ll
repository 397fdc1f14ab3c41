; RUN: %survives %s
; Tempting: %b == %a; false because only %a has nsw, so it is poison where %b wraps.
target triple = "x86_64-pc-linux-gnu"

@sink = global i32 zeroinitializer

define i1 @test(i32 %x) noinline {
  %a = add nsw i32 %x, 1
  store i32 %a, ptr @sink
  %b = add i32 %x, 1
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
