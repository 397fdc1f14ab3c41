; What the C standard says of library functions.
; GUARDS: library-call library-routine callee-sets-errno allocator-sets-errno
; GUARDS: errno-in-declared-global errno-behind-pointer
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s
target triple = "x86_64-pc-linux-gnu"

@g = global i32 0
@errno = external global i32
declare double @log(double)
declare ptr @strcpy(ptr, ptr)
declare i64 @strtol(ptr, ptr, i32)
declare void @free(ptr) memory(argmem: readwrite, inaccessiblemem: readwrite)
declare i32 @sscanf(ptr, ptr, ...)
declare void @qsort(ptr, i64, i64, ptr)
declare i32 @puts(ptr)
declare ptr @__errno_location() memory(none)

; CHECK-LABEL: define {{.*}}@mathematics(
; CHECK: ret i32 %x{{$}}
define i32 @mathematics(i32 %x, double %d) {
  store i32 %x, ptr @g
  call double @log(double %d)
  %v = load i32, ptr @g
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@too_wide_for_errno(
; CHECK: ret i64 %x{{$}}
define i64 @too_wide_for_errno(ptr %p, i64 %x, double %d) {
  store i64 %x, ptr %p
  call double @log(double %d)
  %v = load i64, ptr %p
  ret i64 %v
}

; CHECK-LABEL: define {{.*}}@freeing_another_object(
; CHECK: ret i32 %x{{$}}
define i32 @freeing_another_object(ptr noalias %q, i32 %x) {
  store i32 %x, ptr @g
  call void @free(ptr %q)
  %v = load i32, ptr @g
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@formats_have_hooks(
; CHECK: ret i32 %v{{$}}
define i32 @formats_have_hooks(i32 %x) {
  %text = alloca i8
  store i32 %x, ptr @g
  call i32 (ptr, ptr, ...) @sscanf(ptr %text, ptr %text)
  %v = load i32, ptr @g
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@freeing_ends_a_cell(
; CHECK: ret i64 %v{{$}}
define i64 @freeing_ends_a_cell(ptr %p, ptr %q, i64 %x) {
  store i64 %x, ptr %p
  call void @free(ptr %q)
  %v = load i64, ptr %p
  ret i64 %v
}

; CHECK-LABEL: define {{.*}}@copy_between_other_objects(
; CHECK: ret i32 %x{{$}}
define i32 @copy_between_other_objects(i32 %x) {
  %to = alloca [8 x i8]
  %from = alloca [8 x i8]
  store i32 %x, ptr @g
  call ptr @strcpy(ptr %to, ptr %from)
  %v = load i32, ptr @g
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@errno_by_call(
; CHECK: ret i32 %v{{$}}
define i32 @errno_by_call(double %d) {
  %p = call ptr @__errno_location()
  store i32 0, ptr %p
  call double @log(double %d)
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@errno_by_name(
; CHECK: ret i32 %v{{$}}
define i32 @errno_by_name(double %d) {
  store i32 0, ptr @errno
  call double @log(double %d)
  %v = load i32, ptr @errno
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@writes_its_argument(
; CHECK: ret ptr %v{{$}}
define ptr @writes_its_argument(ptr %text) {
  %end = alloca ptr
  store ptr null, ptr %end
  call i64 @strtol(ptr %text, ptr %end, i32 10)
  %v = load ptr, ptr %end
  ret ptr %v
}

; CHECK-LABEL: define {{.*}}@calls_back(
; CHECK: ret i32 %v{{$}}
define i32 @calls_back(ptr %compare) {
  store i32 1, ptr @g
  call void @qsort(ptr null, i64 2, i64 4, ptr null)
  %v = load i32, ptr @g
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@streams_take_locks(
; CHECK: ret i32 %v{{$}}
define i32 @streams_take_locks() {
  %text = alloca i8
  store i32 1, ptr @g
  call i32 @puts(ptr %text)
  %v = load i32, ptr @g
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@freestanding(
; CHECK: ret i32 %v{{$}}
define i32 @freestanding(double %d) "no-builtins" {
  store i32 1, ptr @g
  call double @log(double %d)
  %v = load i32, ptr @g
  ret i32 %v
}

declare noalias ptr @malloc(i64) memory(inaccessiblemem: readwrite)

; CHECK-LABEL: define {{.*}}@failed_allocation_sets_errno(
; CHECK: ret i32 %v{{$}}
define i32 @failed_allocation_sets_errno(i64 %size, ptr %out) {
  store i32 0, ptr @errno
  %block = call ptr @malloc(i64 %size)
  %v = load i32, ptr @errno
  store ptr %block, ptr %out
  ret i32 %v
}
