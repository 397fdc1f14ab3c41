; A constant pointer into a global names the same cell on both sides of a call, and no other.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

@table = global [8 x i32] zeroinitializer

; CHECK-LABEL: define {{.*}}@input(
; CHECK: ret i32 3
define internal i32 @input() {
  %window = alloca ptr
  store ptr getelementptr (i8, ptr @table, i64 8), ptr %window
  %start = load ptr, ptr %window
  %second = getelementptr i8, ptr %start, i64 4
  %found = load i32, ptr %second
  ret i32 %found
}

define i32 @fills_the_table() {
  store i32 1, ptr getelementptr (i8, ptr @table, i64 4)
  store i32 3, ptr getelementptr (i8, ptr @table, i64 12)
  store i32 5, ptr getelementptr (i8, ptr @table, i64 20)
  %found = call i32 @input()
  ret i32 %found
}

define internal i32 @before_the_window() {
  %window = alloca ptr
  store ptr getelementptr (i8, ptr @table, i64 8), ptr %window
  %start = load ptr, ptr %window
  %previous = getelementptr i8, ptr %start, i64 -4
  %found = load i32, ptr %previous
  ret i32 %found
}

; CHECK-LABEL: define {{.*}}@negative_offset(
; CHECK: add i32 1, 10
define i32 @negative_offset() {
  store i32 1, ptr getelementptr (i8, ptr @table, i64 4)
  store i32 3, ptr getelementptr (i8, ptr @table, i64 12)
  %found = call i32 @before_the_window()
  %sum = add i32 %found, 10
  ret i32 %sum
}

define internal ptr @writes_and_returns_the_window() {
  store i32 2, ptr getelementptr (i8, ptr @table, i64 8)
  store i32 4, ptr getelementptr (i8, ptr @table, i64 16)
  ret ptr getelementptr (i8, ptr @table, i64 8)
}

; CHECK-LABEL: define {{.*}}@behind_a_result(
; CHECK: ret i32 2
define i32 @behind_a_result() {
  %start = call ptr @writes_and_returns_the_window()
  %found = load i32, ptr %start
  ret i32 %found
}
