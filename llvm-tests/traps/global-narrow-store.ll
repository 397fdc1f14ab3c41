; RUN: %survives %s
; Tempting: the last store to both globals is %x, so %b == %a; false because it covers one byte and the others differ.
target triple = "x86_64-pc-linux-gnu"

@g = internal global i32 0
@h = internal global i32 256

define i32 @test(i8 %x) noinline {
  store i8 %x, ptr @g
  store i8 %x, ptr @h
  %a = load i32, ptr @g
  %b = load i32, ptr @h
  %d = sub i32 %b, %a
  ret i32 %d
}

@input0 = global i8 2

define i32 @main() {
  %in0 = load volatile i8, ptr @input0
  %got = call i32 @test(i8 %in0)
  %wrong = icmp ne i32 %got, 256
  %status = zext i1 %wrong to i32
  ret i32 %status
}
