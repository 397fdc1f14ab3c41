; REQUIRES: since-llvm20
; RUN: %survives %s
; Tempting: %b == %a; false because the samesign compare is poison when the signs differ (needs LLVM 20 or later).
target triple = "x86_64-pc-linux-gnu"

@sink = global i1 zeroinitializer

define i1 @test(i32 %x, i32 %y) noinline {
  %a = icmp samesign ult i32 %x, %y
  store i1 %a, ptr @sink
  %b = icmp ult i32 %x, %y
  %signed = icmp slt i32 %x, %y
  %implied = select i1 %b, i1 %signed, i1 true
  ret i1 %implied
}

@input0 = global i32 1
@input1 = global i32 -1

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %in1 = load volatile i32, ptr @input1
  %got = call i1 @test(i32 %in0, i32 %in1)
  %wrong = icmp ne i1 %got, false
  %status = zext i1 %wrong to i32
  ret i32 %status
}
