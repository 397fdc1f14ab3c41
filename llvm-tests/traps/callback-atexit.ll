; RUN: %survives %s
; Tempting: @g == 1 in the handler, as at its only use; false because it runs after main has stored 2.
target triple = "x86_64-pc-linux-gnu"

@g = internal global i32 0

declare i32 @atexit(ptr)
declare void @_exit(i32)

define internal void @finish() {
  %v = load i32, ptr @g
  %wrong = icmp ne i32 %v, 2
  %status = zext i1 %wrong to i32
  call void @_exit(i32 %status)
  unreachable
}

; The handler decides the exit status.
define i32 @main() {
  store i32 1, ptr @g
  %ignored = call i32 @atexit(ptr @finish)
  store i32 2, ptr @g
  ret i32 3
}
