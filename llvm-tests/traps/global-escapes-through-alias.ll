; RUN: %survives %s
; Tempting: no store names @g in between, so %v == 1; false because @other_name is the same object.
target triple = "x86_64-pc-linux-gnu"

@g = internal global i32 0
@other_name = alias i32, ptr @g

define i32 @test(i32 %x) noinline {
  store i32 1, ptr @g
  store i32 %x, ptr @other_name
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
