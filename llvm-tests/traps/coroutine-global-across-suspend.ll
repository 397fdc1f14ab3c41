; RUN: %if since-llvm22 %{ cat %s %} %else %{ sed 's/void @llvm.coro.end/i1 @llvm.coro.end/' %s %} > %t.ll
; RUN: %survives %t.ll
; Tempting: only an intrinsic separates the store from the load, so %v == 1; false because the caller runs during the suspension.
target triple = "x86_64-pc-linux-gnu"

@g = internal global i32 0
@seen = global i32 0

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
  store i32 1, ptr @g
  %how = call i8 @llvm.coro.suspend(token none, i1 false)
  switch i8 %how, label %leave [ i8 0, label %resumed
                                 i8 1, label %cleanup ]
resumed:
  %v = load i32, ptr @g
  store volatile i32 %v, ptr @seen
  br label %cleanup
cleanup:
  %frame = call ptr @llvm.coro.free(token %id, ptr %handle)
  call void @free(ptr %frame)
  br label %leave
leave:
  call void @llvm.coro.end(ptr %handle, i1 false, token none)
  ret ptr %handle
}

define i32 @test(i32 %x) noinline {
  %handle = call ptr @task()
  store i32 %x, ptr @g
  call void @llvm.coro.resume(ptr %handle)
  %s = load volatile i32, ptr @seen
  ret i32 %s
}

@input0 = global i32 5

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %got = call i32 @test(i32 %in0)
  %wrong = icmp ne i32 %got, 5
  %status = zext i1 %wrong to i32
  ret i32 %status
}
