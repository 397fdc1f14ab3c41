; A copy is made of the rewritten function, since the store that its load needed has gone.
; RUN: %survives %s
target triple = "x86_64-pc-linux-gnu"

@t = internal global i32 0
@n = global i32 0
define i32 @main() {
  store i32 3, ptr @n
  %r = call i32 @odr(i32 42)
  %b = load i32, ptr @n
  %c = icmp eq i32 %b, 3
  %s = select i1 %c, i32 %r, i32 1
  %status = sub i32 %s, 42
  ret i32 %status
}
define linkonce_odr i32 @odr(i32 %x) noinline {
  call void @set(i32 %x)
  %v = load i32, ptr @t
  ret i32 %v
}
define internal void @set(i32 %x) noinline {
  store i32 %x, ptr @t
  ret void
}
