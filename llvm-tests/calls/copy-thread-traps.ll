; A wrapper that hides the thread is not copied, since LLVM would merge the calls of the copy.
; RUN: %opt -passes=herbrand-eq -S %s | not grep private

@tls = thread_local global i32 0
@n = global i32 0
declare void @yield()
define linkonce_odr ptr @mine() noinline {
  %p = call ptr @llvm.threadlocal.address.p0(ptr @tls)
  ret ptr %p
}
define i1 @elsewhere() {
  store i32 3, ptr @n
  %p = call ptr @mine()
  %b = load i32, ptr @n
  %c = icmp eq i32 %b, 3
  ret i1 %c
}
define i1 @same_thread() {
  %p = call ptr @mine()
  call void @yield()
  %q = call ptr @mine()
  %c = icmp eq ptr %p, %q
  ret i1 %c
}
