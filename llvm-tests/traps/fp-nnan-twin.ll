; RUN: %survives %s
; Tempting: %b == %a; false because only %a has nnan, so it is poison where %b is NaN.
target triple = "x86_64-pc-linux-gnu"

@sink = global double zeroinitializer

define i1 @test(double %x, double %y) noinline {
  %a = fadd nnan double %x, %y
  store double %a, ptr @sink
  %b = fadd double %x, %y
  %nan = fcmp uno double %b, 0.0
  ret i1 %nan
}

@input0 = global double 0x7FF8000000000000
@input1 = global double 1.0

define i32 @main() {
  %in0 = load volatile double, ptr @input0
  %in1 = load volatile double, ptr @input1
  %got = call i1 @test(double %in0, double %in1)
  %wrong = icmp ne i1 %got, true
  %status = zext i1 %wrong to i32
  ret i32 %status
}
