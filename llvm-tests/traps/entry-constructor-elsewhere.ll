; RUN: %survives %s %S/Inputs/entry-constructor-elsewhere.c
; Tempting: with no constructor here, @g holds its initializer when main starts; false because one in another file calls @set.
target triple = "x86_64-pc-linux-gnu"

@g = internal global i32 0

define void @set(i32 %v) {
  store i32 %v, ptr @g
  ret void
}

define i32 @main() norecurse {
  %v = load i32, ptr @g
  %wrong = icmp ne i32 %v, 2
  %status = zext i1 %wrong to i32
  ret i32 %status
}
