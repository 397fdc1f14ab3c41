; A sanitized function is left alone: its values have shadows, and its accesses are to be checked.
; GUARDS: sanitized-function
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

define internal i32 @unchecked(ptr %p) {
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@memory(
; CHECK: add i32 %checked, %clean
define i32 @memory(ptr %p) sanitize_memory {
  %checked = load i32, ptr %p
  %clean = call i32 @unchecked(ptr %p)
  %sum = add i32 %checked, %clean
  ret i32 %sum
}

; CHECK-LABEL: define {{.*}}@address(
; CHECK: add i32 %checked, %clean
define i32 @address(ptr %p) sanitize_address {
  %checked = load i32, ptr %p
  %clean = call i32 @unchecked(ptr %p)
  %sum = add i32 %checked, %clean
  ret i32 %sum
}

; CHECK-LABEL: define {{.*}}@hwaddress(
; CHECK: add i32 %checked, %clean
define i32 @hwaddress(ptr %p) sanitize_hwaddress {
  %checked = load i32, ptr %p
  %clean = call i32 @unchecked(ptr %p)
  %sum = add i32 %checked, %clean
  ret i32 %sum
}

; CHECK-LABEL: define {{.*}}@thread(
; CHECK: add i32 %checked, %clean
define i32 @thread(ptr %p) sanitize_thread {
  %checked = load i32, ptr %p
  %clean = call i32 @unchecked(ptr %p)
  %sum = add i32 %checked, %clean
  ret i32 %sum
}

; CHECK-LABEL: define {{.*}}@numerical_stability(
; CHECK: add i32 %checked, %clean
define i32 @numerical_stability(ptr %p) sanitize_numerical_stability {
  %checked = load i32, ptr %p
  %clean = call i32 @unchecked(ptr %p)
  %sum = add i32 %checked, %clean
  ret i32 %sum
}
