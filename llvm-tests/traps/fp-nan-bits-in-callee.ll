; RUN: %survives %s
; Tempting: %b == %a, the same flag-free fdiv; false because the sign and payload of a NaN result are chosen anew each time.
target triple = "x86_64-pc-linux-gnu"

@seen = global double zeroinitializer
@sink = global double zeroinitializer

; Any result is allowed, but the returned value must be the published one.
define double @publish(double %x) noinline {
  %v = fdiv double %x, %x
  store volatile double %v, ptr @seen
  ret double %v
}

define i32 @main() {
  %a = fdiv double 0.0, 0.0
  store volatile double %a, ptr @sink
  %b = call double @publish(double 0.0)
  %s = load volatile i64, ptr @seen
  %bits = bitcast double %b to i64
  %wrong = icmp ne i64 %bits, %s
  %status = zext i1 %wrong to i32
  ret i32 %status
}
