; RUN: %survives %s
; Tempting: %y == %x under fcmp oeq; false because +0.0 and -0.0 compare equal.
target triple = "x86_64-pc-linux-gnu"

define i64 @test(double %x, double %y) noinline {
entry:
  %same = fcmp oeq double %x, %y
  br i1 %same, label %equal, label %other
equal:
  %bits = bitcast double %y to i64
  ret i64 %bits
other:
  ret i64 1
}

@input0 = global double -0.0
@input1 = global double 0.0

define i32 @main() {
  %in0 = load volatile double, ptr @input0
  %in1 = load volatile double, ptr @input1
  %got = call i64 @test(double %in0, double %in1)
  %wrong = icmp ne i64 %got, 0
  %status = zext i1 %wrong to i32
  ret i32 %status
}
