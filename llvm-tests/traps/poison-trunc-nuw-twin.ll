; RUN: %survives %s
; Tempting: %b == %a; false because trunc nuw is poison when it discards set bits.
target triple = "x86_64-pc-linux-gnu"

@sink = global i8 zeroinitializer

define i1 @test(i32 %x) noinline {
  %a = trunc nuw i32 %x to i8
  store i8 %a, ptr @sink
  %b = trunc i32 %x to i8
  %zero = icmp eq i8 %b, 0
  ret i1 %zero
}

@input0 = global i32 256

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %got = call i1 @test(i32 %in0)
  %wrong = icmp ne i1 %got, true
  %status = zext i1 %wrong to i32
  ret i32 %status
}
