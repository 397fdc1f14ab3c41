; RUN: %survives %s
; Tempting: a read-only callee with the same argument gives %b == %a; false because the memory it reads changed in between.
target triple = "x86_64-pc-linux-gnu"

define internal i32 @peek(ptr %p) noinline nounwind willreturn memory(argmem: read) {
  %v = load i32, ptr %p
  ret i32 %v
}

define i32 @test(i32 %x) noinline {
  %cell = alloca i32
  store i32 1, ptr %cell
  %a = call i32 @peek(ptr %cell)
  store i32 %x, ptr %cell
  %b = call i32 @peek(ptr %cell)
  %d = sub i32 %b, %a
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
