; RUN: %survives %s %S/Inputs/callback-by-name-nosync.c
; Tempting: a nosync external call given no pointers leaves @g == 1; false because it calls the exported @set by name.
target triple = "x86_64-pc-linux-gnu"

@g = internal global i32 0

declare void @outside() nosync nounwind willreturn

define void @set(i32 %v) {
  store i32 %v, ptr @g
  ret void
}

define i32 @test() noinline {
  store i32 1, ptr @g
  call void @outside()
  %v = load i32, ptr @g
  ret i32 %v
}

define i32 @main() {
  %got = call i32 @test()
  %wrong = icmp ne i32 %got, 2
  %status = zext i1 %wrong to i32
  ret i32 %status
}
