; RUN: %survives %s %S/Inputs/linkage-available-externally-other-copy.c
; Tempting: the visible available_externally body returns %x; false because the call may run another, equally valid copy that picks %y.
target triple = "x86_64-pc-linux-gnu"

@seen = global i32 0

; The source leaves open which argument is picked; it publishes and returns its pick.
define available_externally i32 @pick(i32 %x, i32 %y) {
  store volatile i32 %x, ptr @seen
  ret i32 %x
}

define i1 @test(i32 %x, i32 %y) noinline {
  %r = call i32 @pick(i32 %x, i32 %y)
  %s = load volatile i32, ptr @seen
  %agree = icmp eq i32 %r, %s
  ret i1 %agree
}

@input0 = global i32 1
@input1 = global i32 2

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %in1 = load volatile i32, ptr @input1
  %got = call i1 @test(i32 %in0, i32 %in1)
  %wrong = icmp ne i1 %got, true
  %status = zext i1 %wrong to i32
  ret i32 %status
}
