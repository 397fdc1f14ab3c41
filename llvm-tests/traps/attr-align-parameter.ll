; RUN: %survives %s
; Tempting: %b == %a since one value is passed twice; false because align 16 turns a misaligned %a into poison.
target triple = "x86_64-pc-linux-gnu"

@sink = global ptr zeroinitializer

define internal i64 @inspect(ptr align 16 %a, ptr %b) noinline {
  store ptr %a, ptr @sink
  %bits = ptrtoint ptr %b to i64
  %low = and i64 %bits, 15
  ret i64 %low
}

define i64 @test(ptr %v) noinline {
  %r = call i64 @inspect(ptr %v, ptr %v)
  ret i64 %r
}

@input0 = global ptr inttoptr (i64 4099 to ptr)

define i32 @main() {
  %in0 = load volatile ptr, ptr @input0
  %got = call i64 @test(ptr %in0)
  %wrong = icmp ne i64 %got, 3
  %status = zext i1 %wrong to i32
  ret i32 %status
}
