; IR from elsewhere may have `undef` as an operand, which LLVM takes to be the other value.
; GUARDS: check-undef-operands
; RUN: not %herbrand check %s | FileCheck %s
; CHECK: assert(sometimes) is unknown
; CHECK: assert(always) holds

@file = private constant [4 x i8] c"a.c\00"
@sometimes = private constant [10 x i8] c"sometimes\00"
@always = private constant [7 x i8] c"always\00"

declare void @__assert_fail(ptr, ptr, i32, ptr) noreturn

define void @one_is_undef(i1 %which) {
  %value = select i1 %which, i32 3, i32 undef
  %is_three = icmp eq i32 %value, 3
  br i1 %is_three, label %done, label %fail
fail:
  call void @__assert_fail(ptr @sometimes, ptr @file, i32 1, ptr null)
  unreachable
done:
  ret void
}

define void @both_are_defined(i1 %which) {
  %value = select i1 %which, i32 3, i32 4
  %is_positive = icmp sgt i32 %value, 0
  br i1 %is_positive, label %done, label %fail
fail:
  call void @__assert_fail(ptr @always, ptr @file, i32 2, ptr null)
  unreachable
done:
  ret void
}
