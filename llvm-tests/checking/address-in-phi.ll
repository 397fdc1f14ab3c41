; A phi has two edges from one block, and so needs one value for the address that it gets on both.
; RUN: not %herbrand check %s | FileCheck %s
; CHECK: is unknown

declare void @__assert_fail(ptr, ptr, i32, ptr) noreturn

define i64 @f(ptr %p, i32 %n) {
entry:
  %address = ptrtoint ptr %p to i64
  switch i32 %n, label %fails [ i32 1, label %exit  i32 2, label %exit ]
fails:
  call void @__assert_fail(ptr null, ptr null, i32 1, ptr null)
  unreachable
exit:
  %result = phi i64 [ %address, %entry ], [ %address, %entry ]
  ret i64 %result
}
