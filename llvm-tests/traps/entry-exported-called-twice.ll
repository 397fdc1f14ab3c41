; RUN: %survives %s %S/Inputs/entry-exported-called-twice.c
; Tempting: @g holds its initializer on entry to @ticket; false on the second call from outside.
target triple = "x86_64-pc-linux-gnu"

@g = internal global i32 0

declare i32 @take_two()

define i32 @ticket() {
  %v = load i32, ptr @g
  %next = add i32 %v, 1
  store i32 %next, ptr @g
  ret i32 %next
}

define i32 @main() {
  %second = call i32 @take_two()
  %wrong = icmp ne i32 %second, 2
  %status = zext i1 %wrong to i32
  ret i32 %status
}
