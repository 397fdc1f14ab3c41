; RUN: %if since-llvm22 %{ cat %s %} %else %{ sed 's/void @llvm.coro.end/i1 @llvm.coro.end/' %s %} > %t.ll
; RUN: %survives %t.ll
; Tempting: two threadlocal.address calls in one function agree; false because the coroutine resumes on another thread.
target triple = "x86_64-pc-linux-gnu"

@mine = thread_local global i32 0

declare ptr @llvm.threadlocal.address.p0(ptr)
declare i32 @pthread_create(ptr, ptr, ptr, ptr)
declare i32 @pthread_join(i64, ptr)
declare token @llvm.coro.id(i32, ptr, ptr, ptr)
declare i64 @llvm.coro.size.i64()
declare ptr @llvm.coro.begin(token, ptr)
declare i8 @llvm.coro.suspend(token, i1)
declare ptr @llvm.coro.free(token, ptr)
declare void @llvm.coro.end(ptr, i1, token)
declare void @llvm.coro.resume(ptr)
declare ptr @malloc(i64)
declare void @free(ptr)

define internal ptr @task() presplitcoroutine {
entry:
  %id = call token @llvm.coro.id(i32 0, ptr null, ptr null, ptr null)
  %size = call i64 @llvm.coro.size.i64()
  %memory = call ptr @malloc(i64 %size)
  %handle = call ptr @llvm.coro.begin(token %id, ptr %memory)
  %before = call ptr @llvm.threadlocal.address.p0(ptr @mine)
  store volatile i32 1, ptr %before
  %how = call i8 @llvm.coro.suspend(token none, i1 false)
  switch i8 %how, label %leave [ i8 0, label %resumed
                                 i8 1, label %cleanup ]
resumed:
  %after = call ptr @llvm.threadlocal.address.p0(ptr @mine)
  store volatile i32 2, ptr %after
  br label %cleanup
cleanup:
  %frame = call ptr @llvm.coro.free(token %id, ptr %handle)
  call void @free(ptr %frame)
  br label %leave
leave:
  call void @llvm.coro.end(ptr %handle, i1 false, token none)
  ret ptr %handle
}

define internal ptr @worker(ptr %handle) {
  call void @llvm.coro.resume(ptr %handle)
  ret ptr null
}

define i32 @test() noinline {
  %thread = alloca i64
  %handle = call ptr @task()
  %started = call i32 @pthread_create(ptr %thread, ptr null, ptr @worker, ptr %handle)
  %id = load i64, ptr %thread
  %joined = call i32 @pthread_join(i64 %id, ptr null)
  %here = call ptr @llvm.threadlocal.address.p0(ptr @mine)
  %v = load volatile i32, ptr %here
  ret i32 %v
}

define i32 @main() {
  %got = call i32 @test()
  %wrong = icmp ne i32 %got, 1
  %status = zext i1 %wrong to i32
  ret i32 %status
}
