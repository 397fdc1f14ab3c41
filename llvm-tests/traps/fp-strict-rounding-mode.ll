; RUN: %survives %s %S/Inputs/fp-strict-rounding-mode.c
; Tempting: two constrained divisions of the same operands agree; false because the rounding mode changes between them.
target triple = "x86_64-pc-linux-gnu"

declare double @llvm.experimental.constrained.fdiv.f64(double, double, metadata, metadata)
declare void @round_upward()

define i64 @test(double %x, double %y) noinline strictfp {
  %a = call double @llvm.experimental.constrained.fdiv.f64(double %x, double %y, metadata !"round.dynamic", metadata !"fpexcept.strict") strictfp
  call void @round_upward() strictfp
  %b = call double @llvm.experimental.constrained.fdiv.f64(double %x, double %y, metadata !"round.dynamic", metadata !"fpexcept.strict") strictfp
  %a.bits = bitcast double %a to i64
  %b.bits = bitcast double %b to i64
  %ulps = sub i64 %b.bits, %a.bits
  ret i64 %ulps
}

@input0 = global double 1.0
@input1 = global double 3.0

define i32 @main() strictfp {
  %in0 = load volatile double, ptr @input0
  %in1 = load volatile double, ptr @input1
  %got = call i64 @test(double %in0, double %in1) strictfp
  %wrong = icmp ne i64 %got, 1
  %status = zext i1 %wrong to i32
  ret i32 %status
}
