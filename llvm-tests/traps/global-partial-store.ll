; RUN: %survives %s
; Tempting: no store has @g as its address in between, so %v == 1; false because a constant GEP writes its second byte.
target triple = "x86_64-pc-linux-gnu"

@g = internal global i32 0

define i32 @test(i8 %x) noinline {
  store i32 1, ptr @g
  store i8 %x, ptr getelementptr (i8, ptr @g, i64 1)
  %v = load i32, ptr @g
  ret i32 %v
}

@input0 = global i8 2

define i32 @main() {
  %in0 = load volatile i8, ptr @input0
  %got = call i32 @test(i8 %in0)
  %wrong = icmp ne i32 %got, 513
  %status = zext i1 %wrong to i32
  ret i32 %status
}
