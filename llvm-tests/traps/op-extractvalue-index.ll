; RUN: %survives %s
; Tempting: two extractvalues of one aggregate agree; false because the index is stored beside the operands, not among them.
target triple = "x86_64-pc-linux-gnu"

define i32 @test(i32 %x) noinline {
  %pair = insertvalue { i32, i32 } { i32 0, i32 1 }, i32 %x, 0
  %a = extractvalue { i32, i32 } %pair, 0
  %b = extractvalue { i32, i32 } %pair, 1
  %d = sub i32 %a, %b
  ret i32 %d
}

@input0 = global i32 5

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %got = call i32 @test(i32 %in0)
  %wrong = icmp ne i32 %got, 4
  %status = zext i1 %wrong to i32
  ret i32 %status
}
