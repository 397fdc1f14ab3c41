; RUN: %survives %s
; Tempting: the same wrapper with the same size gives %b == %a; false because every allocation is a new object.
target triple = "x86_64-pc-linux-gnu"

declare noalias ptr @malloc(i64) nounwind willreturn memory(inaccessiblemem: readwrite)

define internal ptr @fresh(i64 %n) {
  %p = call ptr @malloc(i64 %n)
  ret ptr %p
}

define i32 @test() noinline {
  %a = call ptr @fresh(i64 4)
  %b = call ptr @fresh(i64 4)
  store i32 1, ptr %a
  store i32 2, ptr %b
  %v = load i32, ptr %a
  ret i32 %v
}

define i32 @main() {
  %got = call i32 @test()
  %wrong = icmp ne i32 %got, 1
  %status = zext i1 %wrong to i32
  ret i32 %status
}
