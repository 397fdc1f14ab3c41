; A fiber can change threads in an unknown call, and a wrapper that is not inlined allows for that.
; GUARDS: result-depends-on-thread call-without-arguments reader-changes-thread
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

@offset = internal global i64 0
@slot = thread_local global i8 0
declare void @yield()
declare i64 @self() memory(none)
declare i64 @per_thread(i64 noundef) memory(none)

define internal i64 @without_arguments() {
  %r = call i64 @self()
  ret i64 %r
}

define internal i64 @helper(i64 %key) {
  %r = call i64 @per_thread(i64 %key)
  ret i64 %r
}

define internal i64 @with_argument() noinline {
  %r = call i64 @helper(i64 1)
  ret i64 %r
}

define internal i64 @only_reads() noinline memory(read, inaccessiblemem: none) nounwind willreturn {
  %address = call ptr @llvm.threadlocal.address(ptr @slot)
  %bits = ptrtoint ptr %address to i64
  %offset = load i64, ptr @offset
  %r = add i64 %bits, %offset
  ret i64 %r
}

; CHECK-LABEL: define {{.*}}@moves_without_arguments(
; CHECK: icmp eq i64 %before, %after
define i1 @moves_without_arguments() {
  %before = call i64 @without_arguments()
  call void @yield()
  %after = call i64 @without_arguments()
  %same = icmp eq i64 %before, %after
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@moves_with_argument(
; CHECK: icmp eq i64 %before, %after
define i1 @moves_with_argument() {
  %before = call i64 @with_argument()
  call void @yield()
  %after = call i64 @with_argument()
  %same = icmp eq i64 %before, %after
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@moves_only_reads(
; CHECK: icmp eq i64 %before, %after
define i1 @moves_only_reads() {
  %before = call i64 @only_reads()
  call void @yield()
  %after = call i64 @only_reads()
  %same = icmp eq i64 %before, %after
  ret i1 %same
}
