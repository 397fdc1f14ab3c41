; RUN: %survives %s
; Tempting: memcpy does not capture @g, so %v == 1; false because it writes it.
target triple = "x86_64-pc-linux-gnu"

@g = internal global i32 0
@source = global i32 7

declare void @llvm.memcpy.p0.p0.i64(ptr, ptr, i64, i1)

define i32 @test() noinline {
  store i32 1, ptr @g
  call void @llvm.memcpy.p0.p0.i64(ptr @g, ptr @source, i64 4, i1 false)
  %v = load i32, ptr @g
  ret i32 %v
}

define i32 @main() {
  %got = call i32 @test()
  %wrong = icmp ne i32 %got, 7
  %status = zext i1 %wrong to i32
  ret i32 %status
}
