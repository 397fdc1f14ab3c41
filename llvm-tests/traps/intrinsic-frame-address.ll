; RUN: %survives %s
; Tempting: %b == %a, the same memory(none) intrinsic and operand; false because it names the frame that runs it.
target triple = "x86_64-pc-linux-gnu"

define internal ptr @inner() noinline {
  %p = call ptr @llvm.frameaddress.p0(i32 0)
  ret ptr %p
}

define i32 @main() {
  %a = call ptr @llvm.frameaddress.p0(i32 0)
  %b = call ptr @inner()
  %same = icmp eq ptr %a, %b
  %status = zext i1 %same to i32
  ret i32 %status
}

declare ptr @llvm.frameaddress.p0(i32)
