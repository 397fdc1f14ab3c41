; A field that the callee does not write. LLVM knows only that it writes through its argument.
; RUN: opt -passes='function-attrs,gvn' -S %s | FileCheck %s --check-prefixes=CHECK,LEFT
; RUN: opt -passes='function-attrs,newgvn' -S %s | FileCheck %s --check-prefixes=CHECK,LEFT
; RUN: %opt -passes=herbrand-eq -S %s | FileCheck %s --check-prefixes=CHECK,GONE

define internal void @set_second(ptr %p) {
  %second = getelementptr i8, ptr %p, i64 4
  store i32 0, ptr %second
  ret void
}

; CHECK-LABEL: define {{.*}}@first_field(
; LEFT: ret i32 %v{{$}}
; GONE: ret i32 %x{{$}}
define i32 @first_field(ptr %p, i32 %x) {
  store i32 %x, ptr %p
  call void @set_second(ptr %p)
  %v = load i32, ptr %p
  ret i32 %v
}
