; RUN: %survives %s
; Tempting: %b == %a, the same freeze term; false because each execution of a freeze picks its own value for poison.
target triple = "x86_64-pc-linux-gnu"

@seen = global i32 zeroinitializer
@sink = global i32 zeroinitializer

; Any result is allowed, but the returned value must be the published one.
define i32 @publish(i32 %x) noinline {
  %shifted = shl i32 1, %x
  %v = freeze i32 %shifted
  store volatile i32 %v, ptr @seen
  ret i32 %v
}

define i32 @main() {
  %shifted = shl i32 1, 33
  %a = freeze i32 %shifted
  store volatile i32 %a, ptr @sink
  %b = call i32 @publish(i32 33)
  %s = load volatile i32, ptr @seen
  %wrong = icmp ne i32 %b, %s
  %status = zext i1 %wrong to i32
  ret i32 %status
}
