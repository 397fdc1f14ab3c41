; RUN: %survives %s
; Tempting: looking through the ifunc finds a body that returns @chosen, so %r == @chosen; false because that body is the resolver.
target triple = "x86_64-pc-linux-gnu"

@cell = global i32 0
@locate = ifunc ptr (), ptr @resolver

define internal ptr @chosen() {
  ret ptr @cell
}

define internal ptr @resolver() {
  ret ptr @chosen
}

define ptr @test() noinline {
  %r = call ptr @locate()
  ret ptr %r
}

define i32 @main() {
  %got = call ptr @test()
  %wrong = icmp ne ptr %got, @cell
  %status = zext i1 %wrong to i32
  ret i32 %status
}
