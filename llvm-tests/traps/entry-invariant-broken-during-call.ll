; RUN: %survives %s %S/Inputs/entry-invariant-broken-during-call.c
; Tempting: @left == @right at every entry and exit, hence in @gap; false because @gap is called back between the two stores.
target triple = "x86_64-pc-linux-gnu"

@left = internal global i32 0
@right = internal global i32 0

declare i32 @outside()

define i32 @gap() {
  %l = load i32, ptr @left
  %r = load i32, ptr @right
  %d = sub i32 %l, %r
  ret i32 %d
}

define i32 @test(i32 %x) noinline {
  store i32 %x, ptr @left
  %r = call i32 @outside()
  store i32 %x, ptr @left
  store i32 %x, ptr @right
  ret i32 %r
}

@input0 = global i32 5

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %got = call i32 @test(i32 %in0)
  %wrong = icmp ne i32 %got, 5
  %status = zext i1 %wrong to i32
  ret i32 %status
}
