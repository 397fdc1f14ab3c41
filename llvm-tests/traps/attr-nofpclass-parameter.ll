; RUN: %survives %s
; Tempting: %b == %a since one value is passed twice; false because nofpclass(nan) turns a NaN %a into poison.
target triple = "x86_64-pc-linux-gnu"

@sink = global double zeroinitializer

define internal i1 @inspect(double nofpclass(nan) %a, double %b) noinline {
  store double %a, ptr @sink
  %nan = fcmp uno double %b, 0.0
  ret i1 %nan
}

define i1 @test(double %v) noinline {
  %r = call i1 @inspect(double %v, double %v)
  ret i1 %r
}

@input0 = global double 0x7FF8000000000000

define i32 @main() {
  %in0 = load volatile double, ptr @input0
  %got = call i1 @test(double %in0)
  %wrong = icmp ne i1 %got, true
  %status = zext i1 %wrong to i32
  ret i32 %status
}
