; RUN: %survives %s
; Tempting: %b == %a; false because only %a has nuw, so it is poison where %b wraps to 0.
target triple = "x86_64-pc-linux-gnu"

@sink = global i32 zeroinitializer

define i1 @test(i32 %x) noinline {
  %a = add nuw i32 %x, 1
  store i32 %a, ptr @sink
  %b = add i32 %x, 1
  %zero = icmp eq i32 %b, 0
  ret i1 %zero
}

@input0 = global i32 -1

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %got = call i1 @test(i32 %in0)
  %wrong = icmp ne i1 %got, true
  %status = zext i1 %wrong to i32
  ret i32 %status
}
