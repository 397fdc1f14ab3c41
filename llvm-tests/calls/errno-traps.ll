; The library's `errno` may be behind any pointer, unless one access is too large for it.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

target triple = "x86_64-unknown-linux-gnu"

declare i64 @strtol(ptr readonly, ptr, i32) nounwind willreturn

define internal i32 @one_of_two(ptr %codes, i1 %which) memory(argmem: read) nounwind willreturn {
  %index = zext i1 %which to i64
  %place = getelementptr inbounds i32, ptr %codes, i64 %index
  %code = load i32, ptr %place
  ret i32 %code
}

define internal i32 @hands_on(ptr %codes, i1 %which) memory(argmem: read) nounwind willreturn {
  %code = call i32 @one_of_two(ptr %codes, i1 %which)
  ret i32 %code
}

; CHECK-LABEL: define {{.*}}@bound_of_two_numbers(
; CHECK: sub i32 %after, %before
define i32 @bound_of_two_numbers(ptr %codes, i1 %which, ptr %text) {
  %before = call i32 @hands_on(ptr %codes, i1 %which)
  call i64 @strtol(ptr %text, ptr null, i32 10)
  %after = call i32 @hands_on(ptr %codes, i1 %which)
  %change = sub i32 %after, %before
  ret i32 %change
}

; CHECK-LABEL: define {{.*}}@in_a_loop(
; CHECK: loop:
; CHECK-NEXT: %code = call i32 @one_of_two
define void @in_a_loop(ptr %codes, i1 %which, ptr %text) {
entry:
  br label %loop
loop:
  %code = call i32 @one_of_two(ptr %codes, i1 %which)
  call i64 @strtol(ptr %text, ptr null, i32 10)
  %is_fine = icmp eq i32 %code, 0
  br i1 %is_fine, label %loop, label %done
done:
  ret void
}

define internal i64 @wide(ptr %place) memory(argmem: read) nounwind willreturn {
  %number = load i64, ptr %place
  ret i64 %number
}

; CHECK-LABEL: define {{.*}}@access_of_eight_bytes(
; CHECK-NOT: %after =
; CHECK: ret i64
define i64 @access_of_eight_bytes(ptr %place, ptr %text) {
  %before = call i64 @wide(ptr %place)
  call i64 @strtol(ptr %text, ptr null, i32 10)
  %after = call i64 @wide(ptr %place)
  %sum = add i64 %after, %before
  ret i64 %sum
}
