; Two parameters may be one object unless every caller shows otherwise.
; GUARDS: same-object-passed passed-objects-alias unknown-callers
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

@a = global i64 0
@b = global i64 0
@slot = global ptr null

; CHECK-LABEL: define {{.*}}@passed_twice(
; CHECK: ret i32 %v{{$}}
define internal i32 @passed_twice(ptr %p, ptr %q) {
  store i32 1, ptr %p
  store i32 2, ptr %q
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@overlapping_parts(
; CHECK: ret i32 %v{{$}}
define internal i32 @overlapping_parts(ptr %p, ptr %q) {
  store i32 1, ptr %p
  store i32 2, ptr %q
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@escaped_through_a_global(
; CHECK: ret i32 %v{{$}}
define internal i32 @escaped_through_a_global(ptr %p, ptr %q) {
  store i32 1, ptr %p
  store i32 2, ptr %q
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@from_an_exported_caller(
; CHECK: ret i32 %v{{$}}
define internal i32 @from_an_exported_caller(ptr %p, ptr %q) {
  store i32 1, ptr %p
  store i32 2, ptr %q
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@rotated_by_recursion(
; CHECK: ret i32 %v{{$}}
define internal i32 @rotated_by_recursion(ptr %p, ptr %q) {
  store i32 1, ptr %p
  store i32 2, ptr %q
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@one_caller_of_two(
; CHECK: ret i32 %v{{$}}
define internal i32 @one_caller_of_two(ptr %p, ptr %q) {
  store i32 1, ptr %p
  store i32 2, ptr %q
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@exported(
; CHECK: ret i32 %v{{$}}
define i32 @exported(ptr %p, ptr %q) {
  store i32 1, ptr %p
  store i32 2, ptr %q
  %v = load i32, ptr %p
  ret i32 %v
}

define internal void @rotate(ptr %p, ptr %q, ptr %r, i1 %c) {
  call i32 @rotated_by_recursion(ptr %p, ptr %q)
  br i1 %c, label %again, label %done
again:
  call void @rotate(ptr %q, ptr %r, ptr %p, i1 %c)
  br label %done
done:
  ret void
}

define internal void @set_a() {
  store i32 2, ptr @a
  ret void
}

; CHECK-LABEL: define {{.*}}@is_that_global(
; CHECK: ret i32 %v{{$}}
define internal i32 @is_that_global(ptr %p) {
  store i32 1, ptr %p
  call void @set_a()
  %v = load i32, ptr %p
  ret i32 %v
}

define void @caller(ptr %x, ptr %y, i1 %c) {
  %local = alloca i64
  %other = alloca i64
  call i32 @passed_twice(ptr @a, ptr @a)
  call i32 @passed_twice(ptr @a, ptr @b)
  %inside = getelementptr i8, ptr %local, i64 2
  call i32 @overlapping_parts(ptr %local, ptr %inside)
  store ptr %local, ptr @slot
  %escaped = load volatile ptr, ptr @slot
  call i32 @escaped_through_a_global(ptr %local, ptr %escaped)
  call i32 @from_an_exported_caller(ptr %x, ptr %y)
  call void @rotate(ptr %local, ptr %other, ptr %local, i1 %c)
  call i32 @one_caller_of_two(ptr %local, ptr %other)
  call i32 @one_caller_of_two(ptr %x, ptr @b)
  call i32 @exported(ptr @a, ptr @b)
  call i32 @is_that_global(ptr @b)
  call i32 @is_that_global(ptr @a)
  ret void
}
