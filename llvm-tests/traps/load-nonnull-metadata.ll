; GUARDS: decode-load-metadata
; RUN: %survives %s
; Tempting: two loads of an unchanged @g agree; false because !nonnull makes the first one poison.
target triple = "x86_64-pc-linux-gnu"

@g = internal global ptr zeroinitializer
@sink = global ptr zeroinitializer

define void @set(ptr %v) noinline {
  store ptr %v, ptr @g
  ret void
}

define i1 @inspect() noinline {
  %a = load ptr, ptr @g, !nonnull !0
  store ptr %a, ptr @sink
  %b = load ptr, ptr @g
  %r = icmp eq ptr %b, null
  ret i1 %r
}

define i1 @test(ptr %v) noinline {
  call void @set(ptr %v)
  %r = call i1 @inspect()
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

!0 = !{}
