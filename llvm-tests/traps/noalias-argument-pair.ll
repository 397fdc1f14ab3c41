; RUN: %survives %s
; Tempting: %q == %p since one pointer is passed twice; false because accesses through noalias %p may not overlap the store to @cell.
target triple = "x86_64-pc-linux-gnu"

@cell = global i32 0

define internal i32 @write_twice(ptr noalias %p, ptr %q) noinline {
  store i32 1, ptr %q
  store i32 2, ptr @cell
  %v = load i32, ptr %q
  ret i32 %v
}

define i32 @test(ptr %where) noinline {
  %r = call i32 @write_twice(ptr %where, ptr %where)
  ret i32 %r
}

@input0 = global ptr @cell

define i32 @main() {
  %in0 = load volatile ptr, ptr @input0
  %got = call i32 @test(ptr %in0)
  %wrong = icmp ne i32 %got, 2
  %status = zext i1 %wrong to i32
  ret i32 %status
}
