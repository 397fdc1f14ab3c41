; RUN: %survives %s
; Tempting: @slot only ever receives the address of @mine, so it equals that address here; false because each thread has its own @mine.
target triple = "x86_64-pc-linux-gnu"

@mine = internal thread_local global i32 0
@slot = internal global ptr null

declare ptr @llvm.threadlocal.address.p0(ptr)
declare i32 @pthread_create(ptr, ptr, ptr, ptr)
declare i32 @pthread_join(i64, ptr)

define internal ptr @worker(ptr %unused) {
  %here = call ptr @llvm.threadlocal.address.p0(ptr @mine)
  %there = load ptr, ptr @slot
  store i32 2, ptr %there
  ret ptr null
}

define i32 @test() noinline {
  %thread = alloca i64
  %here = call ptr @llvm.threadlocal.address.p0(ptr @mine)
  store ptr %here, ptr @slot
  %started = call i32 @pthread_create(ptr %thread, ptr null, ptr @worker, ptr null)
  %id = load i64, ptr %thread
  %joined = call i32 @pthread_join(i64 %id, ptr null)
  %v = load i32, ptr %here
  ret i32 %v
}

define i32 @main() {
  %got = call i32 @test()
  %wrong = icmp ne i32 %got, 2
  %status = zext i1 %wrong to i32
  ret i32 %status
}
