; RUN: %survives %s
; Tempting: %hit has one predecessor and case 1 leads there, so %x == 1; false because case 2 shares the block.
target triple = "x86_64-pc-linux-gnu"

define i32 @test(i32 %x) noinline {
entry:
  switch i32 %x, label %miss [ i32 1, label %hit
                               i32 2, label %hit ]
hit:
  %v = phi i32 [ %x, %entry ], [ %x, %entry ]
  ret i32 %v
miss:
  ret i32 0
}

@input0 = global i32 2

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %got = call i32 @test(i32 %in0)
  %wrong = icmp ne i32 %got, 2
  %status = zext i1 %wrong to i32
  ret i32 %status
}
