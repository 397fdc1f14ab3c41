; RUN: %survives %s
; Tempting: %b == %a since one value is passed twice; false because nonnull turns a null %a into poison.
target triple = "x86_64-pc-linux-gnu"

@sink = global ptr zeroinitializer

define internal i1 @inspect(ptr nonnull %a, ptr %b) noinline {
  store ptr %a, ptr @sink
  %null = icmp eq ptr %b, null
  ret i1 %null
}

define i1 @test(ptr %v) noinline {
  %r = call i1 @inspect(ptr %v, ptr %v)
  ret i1 %r
}

@input0 = global ptr null

define i32 @main() {
  %in0 = load volatile ptr, ptr @input0
  %got = call i1 @test(ptr %in0)
  %wrong = icmp ne i1 %got, true
  %status = zext i1 %wrong to i32
  ret i32 %status
}
