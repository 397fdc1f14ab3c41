; RUN: %survives %s
; Tempting: %original == %copy since one pointer is passed twice; false because a byval parameter points at a private copy.
target triple = "x86_64-pc-linux-gnu"

define internal i64 @scribble(ptr byval(i64) %copy, ptr %original) noinline {
  store i64 99, ptr %copy
  %v = load i64, ptr %original
  ret i64 %v
}

define i64 @test(i64 %x) noinline {
  %cell = alloca i64
  store i64 %x, ptr %cell
  %r = call i64 @scribble(ptr byval(i64) %cell, ptr %cell)
  ret i64 %r
}

@input0 = global i64 5

define i32 @main() {
  %in0 = load volatile i64, ptr @input0
  %got = call i64 @test(i64 %in0)
  %wrong = icmp ne i64 %got, 5
  %status = zext i1 %wrong to i32
  ret i32 %status
}
