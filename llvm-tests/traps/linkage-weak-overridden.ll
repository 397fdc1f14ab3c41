; RUN: %survives %s %S/Inputs/linkage-weak-overridden.c
; Tempting: @hook returns its argument, so %r == %x; false because the linker replaces the weak body.
target triple = "x86_64-pc-linux-gnu"

define weak i32 @hook(i32 %v) {
  ret i32 %v
}

define i32 @test(i32 %x) noinline {
  %r = call i32 @hook(i32 %x)
  ret i32 %r
}

@input0 = global i32 5

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %got = call i32 @test(i32 %in0)
  %wrong = icmp ne i32 %got, 6
  %status = zext i1 %wrong to i32
  ret i32 %status
}
