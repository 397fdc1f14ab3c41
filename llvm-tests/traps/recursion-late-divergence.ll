; RUN: %survives %s
; Tempting: %a == %b on the first three levels, so always; false because the odd value needs three rotations to reach %b.
target triple = "x86_64-pc-linux-gnu"

define internal i32 @rotate(i32 %a, i32 %b, i32 %c, i32 %d, i32 %e, i32 %n) noinline {
entry:
  %last = icmp eq i32 %n, 0
  br i1 %last, label %base, label %down
base:
  %gap = sub i32 %b, %a
  ret i32 %gap
down:
  %less = sub i32 %n, 1
  %r = call i32 @rotate(i32 %b, i32 %c, i32 %d, i32 %e, i32 %a, i32 %less)
  ret i32 %r
}

define i32 @test(i32 %x, i32 %n) noinline {
  %r = call i32 @rotate(i32 %x, i32 %x, i32 %x, i32 %x, i32 9, i32 %n)
  ret i32 %r
}

@input0 = global i32 5
@input1 = global i32 3

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %in1 = load volatile i32, ptr @input1
  %got = call i32 @test(i32 %in0, i32 %in1)
  %wrong = icmp ne i32 %got, 4
  %status = zext i1 %wrong to i32
  ret i32 %status
}
