; A load of write-only memory yields poison, but the cell keeps its value. So what the callee loads
; does not replace the caller's later load.
; GUARDS: survives-write-only result-in-argument result-in-other-memory
; GUARDS: callee-reads-by-pointer loads-beside-unknown-code
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

@seen = internal global i32 0

declare void @use(i32, i32)

define internal i32 @may_write(ptr writeonly %p, i1 %c) {
entry:
  br i1 %c, label %write, label %done
write:
  store i32 1, ptr %p
  br label %done
done:
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@behind_an_argument(
; CHECK: call void @use(i32 %inside, i32 %after)
define void @behind_an_argument(ptr %p, i1 %c) {
  %inside = call i32 @may_write(ptr %p, i1 %c)
  %after = load i32, ptr %p
  call void @use(i32 %inside, i32 %after)
  ret void
}

define internal ptr @returns_it(ptr writeonly %p) {
  %v = load i32, ptr %p
  store i32 %v, ptr @seen
  ret ptr %p
}

; CHECK-LABEL: define {{.*}}@behind_the_result(
; CHECK: call void @use(i32 %inside, i32 %after)
define void @behind_the_result(ptr %p) {
  %same = call ptr @returns_it(ptr %p)
  %inside = load i32, ptr @seen
  %after = load i32, ptr %same
  call void @use(i32 %inside, i32 %after)
  ret void
}

define internal ptr @loads_it(ptr %slot, ptr %out) memory(write, argmem: readwrite) {
  %p = load ptr, ptr %slot
  %v = load i32, ptr %p, !tbaa !3
  store i32 %v, ptr %out, !tbaa !4
  ret ptr %p
}

; CHECK-LABEL: define {{.*}}@behind_a_loaded_result(
; CHECK: call void @use(i32 %inside, i32 %after)
define void @behind_a_loaded_result(ptr %slot, ptr %out) {
  %same = call ptr @loads_it(ptr %slot, ptr %out)
  %inside = load i32, ptr %out
  %after = load i32, ptr %same, !tbaa !3
  call void @use(i32 %inside, i32 %after)
  ret void
}

declare void @abort()

define internal ptr @loads_only_it(i64 %address, ptr %out) memory(write) {
entry:
  %fails = icmp eq i64 %address, 0
  br i1 %fails, label %failure, label %success
failure:
  call void @abort()
  unreachable
success:
  %p = inttoptr i64 %address to ptr
  %v = load i32, ptr %p, !tbaa !3
  store i32 %v, ptr %out, !tbaa !4
  ret ptr %p
}

; CHECK-LABEL: define {{.*}}@behind_an_unknown_pointer(
; CHECK: call void @use(i32 %inside, i32 %after)
define void @behind_an_unknown_pointer(i64 %address, ptr %out) {
  %same = call ptr @loads_only_it(i64 %address, ptr %out)
  %inside = load i32, ptr %out
  %after = load i32, ptr %same, !tbaa !3
  call void @use(i32 %inside, i32 %after)
  ret void
}

!0 = !{!"char", !{!"root"}, i64 0}
!1 = !{!"int", !0, i64 0}
!2 = !{!"other", !0, i64 0}
!3 = !{!1, !1, i64 0}
!4 = !{!2, !2, i64 0}
