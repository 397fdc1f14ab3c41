; RUN: %survives %s
; Tempting: no store names @g after the first, so %v == 1; false because @g is the sret slot of the call.
target triple = "x86_64-pc-linux-gnu"

@g = internal global i64 0

define internal void @make(ptr noalias nocapture sret(i64) %out, i64 %x) noinline {
  store i64 %x, ptr %out
  ret void
}

define i64 @test(i64 %x) noinline {
  store i64 1, ptr @g
  call void @make(ptr sret(i64) @g, i64 %x)
  %v = load i64, ptr @g
  ret i64 %v
}

@input0 = global i64 5

define i32 @main() {
  %in0 = load volatile i64, ptr @input0
  %got = call i64 @test(i64 %in0)
  %wrong = icmp ne i64 %got, 5
  %status = zext i1 %wrong to i32
  ret i32 %status
}
