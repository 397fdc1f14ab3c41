; RUN: %survives %s
; Tempting: no CFG path from the store of 1 to %again writes @g; false because longjmp re-enters after @leave stored 2.
target triple = "x86_64-pc-linux-gnu"

@g = internal global i32 0
@context = internal global [64 x i64] zeroinitializer, align 16

declare i32 @_setjmp(ptr) returns_twice nounwind
declare void @longjmp(ptr, i32) noreturn nounwind

define internal void @leave() noinline {
  store i32 2, ptr @g
  call void @longjmp(ptr @context, i32 1)
  unreachable
}

define i32 @main() norecurse {
entry:
  store i32 1, ptr @g
  %jumped = call i32 @_setjmp(ptr @context) returns_twice
  %first = icmp eq i32 %jumped, 0
  br i1 %first, label %go, label %again
go:
  call void @leave()
  unreachable
again:
  %v = load i32, ptr @g
  %wrong = icmp ne i32 %v, 2
  %status = zext i1 %wrong to i32
  ret i32 %status
}
