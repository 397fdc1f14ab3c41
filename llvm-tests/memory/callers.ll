; What all callers keep apart stays apart in the callee.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

@a = global i32 0
@b = global i32 0

; CHECK-LABEL: define {{.*}}@two_globals(
; CHECK: ret i32 1{{$}}
define internal i32 @two_globals(ptr %p, ptr %q) {
  store i32 1, ptr %p
  store i32 2, ptr %q
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@through_a_chain(
; CHECK: ret i32 1{{$}}
define internal i32 @through_a_chain(ptr %p, ptr %q) {
  store i32 1, ptr %p
  store i32 2, ptr %q
  %v = load i32, ptr %p
  ret i32 %v
}

define internal void @chain(ptr %p, ptr %q, i1 %c) {
  call i32 @through_a_chain(ptr %p, ptr %q)
  br i1 %c, label %again, label %done
again:
  call void @chain(ptr %q, ptr %p, i1 %c)
  br label %done
done:
  ret void
}

define internal void @set_a() {
  store i32 2, ptr @a
  ret void
}

; CHECK-LABEL: define {{.*}}@apart_from_a_global(
; CHECK: ret i32 1{{$}}
define internal i32 @apart_from_a_global(ptr %p) {
  store i32 1, ptr %p
  store i32 3, ptr @a
  call void @set_a()
  %v = load i32, ptr %p
  ret i32 %v
}

define void @caller(ptr %unknown, i1 %c) {
  %local = alloca i32
  call i32 @two_globals(ptr @a, ptr @b)
  call void @chain(ptr %local, ptr %unknown, i1 %c)
  call i32 @apart_from_a_global(ptr @b)
  ret void
}
