; RUN: %survives %s %S/Inputs/thread-mutex-in-callee.c
; Tempting: the mutex calls are nocallback, so @g stays 1; false because they let another thread run @set in between.
target triple = "x86_64-pc-linux-gnu"

@g = internal global i32 0
@go = external global [40 x i8]
@done = external global [40 x i8]

declare i32 @pthread_mutex_lock(ptr) nocallback nounwind
declare i32 @pthread_mutex_unlock(ptr) nocallback nounwind
declare void @start_worker(ptr)
declare void @join_worker()

define internal void @set() {
  store i32 2, ptr @g
  ret void
}

define internal void @take_turns() noinline {
  %released = call i32 @pthread_mutex_unlock(ptr @go)
  %acquired = call i32 @pthread_mutex_lock(ptr @done)
  ret void
}

define i32 @test() noinline {
  call void @start_worker(ptr @set)
  store i32 1, ptr @g
  call void @take_turns()
  %v = load i32, ptr @g
  call void @join_worker()
  ret i32 %v
}

define i32 @main() {
  %got = call i32 @test()
  %wrong = icmp ne i32 %got, 2
  %status = zext i1 %wrong to i32
  ret i32 %status
}
