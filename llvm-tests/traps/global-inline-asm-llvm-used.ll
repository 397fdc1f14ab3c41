; RUN: %survives %s
; Tempting: only loads and stores use @g, so %v == 1; false because inline assembly, announced by llvm.used, writes it by name.
target triple = "x86_64-pc-linux-gnu"

@g = internal global i32 0
@llvm.used = appending global [1 x ptr] [ptr @g], section "llvm.metadata"

define i32 @test() noinline {
  store i32 1, ptr @g
  call void asm sideeffect "incl g(%rip)", "~{memory},~{flags}"()
  %v = load i32, ptr @g
  ret i32 %v
}

define i32 @main() {
  %got = call i32 @test()
  %wrong = icmp ne i32 %got, 2
  %status = zext i1 %wrong to i32
  ret i32 %status
}
