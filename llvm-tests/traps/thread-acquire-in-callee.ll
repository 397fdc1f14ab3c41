; RUN: %survives %s
; Tempting: @take_turns never touches @g and calls nothing, so %v == 1; false because its acquire load admits a store from another thread.
target triple = "x86_64-pc-linux-gnu"

@g = internal global i32 0
@turn = internal global i32 0

declare i32 @pthread_create(ptr, ptr, ptr, ptr)
declare i32 @pthread_join(i64, ptr)

define internal ptr @worker(ptr %unused) {
entry:
  br label %wait
wait:
  %t = load atomic i32, ptr @turn acquire, align 4
  %mine = icmp eq i32 %t, 1
  br i1 %mine, label %work, label %wait
work:
  store i32 2, ptr @g
  store atomic i32 2, ptr @turn release, align 4
  ret ptr null
}

; Keep this inlinable: with noinline, LLVM 22 at -O2 makes the same mistake.
define internal void @take_turns() {
entry:
  store atomic i32 1, ptr @turn release, align 4
  br label %wait
wait:
  %t = load atomic i32, ptr @turn acquire, align 4
  %mine = icmp eq i32 %t, 2
  br i1 %mine, label %back, label %wait
back:
  ret void
}

define i32 @test() noinline {
  %thread = alloca i64
  %started = call i32 @pthread_create(ptr %thread, ptr null, ptr @worker, ptr null)
  store i32 1, ptr @g
  call void @take_turns()
  %v = load i32, ptr @g
  %id = load i64, ptr %thread
  %joined = call i32 @pthread_join(i64 %id, ptr null)
  ret i32 %v
}

define i32 @main() {
  %got = call i32 @test()
  %wrong = icmp ne i32 %got, 2
  %status = zext i1 %wrong to i32
  ret i32 %status
}
