; RUN: %survives %s
; Tempting: every store to @g stores %tag, so %v == %tag; false because the last one was the %tag of a deeper activation.
target triple = "x86_64-pc-linux-gnu"

@g = internal global i32 0

define internal i32 @visit(i32 %n) noinline {
entry:
  %tag = mul i32 %n, 10
  store i32 %tag, ptr @g
  %last = icmp eq i32 %n, 0
  br i1 %last, label %done, label %down
down:
  %less = sub i32 %n, 1
  %ignored = call i32 @visit(i32 %less)
  br label %done
done:
  %v = load i32, ptr @g
  ret i32 %v
}

define i32 @test(i32 %n) noinline {
  %r = call i32 @visit(i32 %n)
  ret i32 %r
}

@input0 = global i32 2

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %got = call i32 @test(i32 %in0)
  %wrong = icmp ne i32 %got, 0
  %status = zext i1 %wrong to i32
  ret i32 %status
}
