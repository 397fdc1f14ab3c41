; RUN: %survives %s
; Tempting: the declared parameters match, so %b == %a; false because the variadic arguments differ.
target triple = "x86_64-pc-linux-gnu"

declare void @llvm.va_start.p0(ptr)
declare void @llvm.va_end.p0(ptr)

define internal i32 @first_extra(i32 %n, ...) noinline {
  %list = alloca [3 x i64], align 16
  call void @llvm.va_start.p0(ptr %list)
  %v = va_arg ptr %list, i32
  call void @llvm.va_end.p0(ptr %list)
  ret i32 %v
}

define i32 @test(i32 %x) noinline {
  %a = call i32 (i32, ...) @first_extra(i32 1, i32 2)
  %b = call i32 (i32, ...) @first_extra(i32 1, i32 %x)
  %d = sub i32 %b, %a
  ret i32 %d
}

@input0 = global i32 5

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %got = call i32 @test(i32 %in0)
  %wrong = icmp ne i32 %got, 3
  %status = zext i1 %wrong to i32
  ret i32 %status
}
