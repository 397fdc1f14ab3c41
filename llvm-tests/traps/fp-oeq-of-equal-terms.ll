; RUN: %survives %s
; Tempting: equal terms make fcmp oeq true, as for icmp eq; false because NaN does not equal itself.
target triple = "x86_64-pc-linux-gnu"

define i1 @test(double %x) noinline {
  %a = fneg double %x
  %b = fneg double %x
  %same = fcmp oeq double %a, %b
  ret i1 %same
}

@input0 = global double 0x7FF8000000000000

define i32 @main() {
  %in0 = load volatile double, ptr @input0
  %got = call i1 @test(double %in0)
  %wrong = icmp ne i1 %got, false
  %status = zext i1 %wrong to i32
  ret i32 %status
}
