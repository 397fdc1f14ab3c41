; `beliefs` edits nothing, and states what the pass believes, whether a rewrite would use it or not.
; RUN: %opt -passes='herbrand-eq<beliefs>' -pass-remarks-analysis=herbrand-eq -S %s -o %t 2>&1 | FileCheck %s
; RUN: opt -S %s | diff - %t

@count = internal global i32 0

; CHECK: function get
; CHECK: closed
; CHECK: function set
; CHECK: call %3 %0
; CHECK: input [[COUNT:v[0-9]+]] 0
; CHECK: copy %0 [[COUNT]]
; CHECK: independent %2 %3
; CHECK: same %3 %0
; CHECK: difference %4 %3 1
define internal i32 @get() {
  %count = load i32, ptr @count
  ret i32 %count
}

define i32 @set(i32 %x) {
  store i32 %x, ptr @count
  store i32 0, ptr @other
  %got = call i32 @get()
  %next = add i32 %got, 1
  ret i32 %next
}

@other = global i32 0
