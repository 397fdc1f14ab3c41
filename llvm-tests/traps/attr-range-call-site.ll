; GUARDS: decode-call-attributes
; RUN: %survives %s
; Tempting: same intrinsic and operand, so %b == %a; false because the first call site alone carries a range that excludes 0.
target triple = "x86_64-pc-linux-gnu"

@sink = global i32 zeroinitializer

define i1 @test(i32 %x) noinline {
  %a = call range(i32 1, 33) i32 @llvm.umin.i32(i32 %x, i32 32)
  store i32 %a, ptr @sink
  %b = call i32 @llvm.umin.i32(i32 %x, i32 32)
  %zero = icmp eq i32 %b, 0
  ret i1 %zero
}

declare i32 @llvm.umin.i32(i32, i32)

@input0 = global i32 0

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %got = call i1 @test(i32 %in0)
  %wrong = icmp ne i1 %got, true
  %status = zext i1 %wrong to i32
  ret i32 %status
}
