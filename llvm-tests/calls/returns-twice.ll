; A function in which a call returns twice is left alone, also where only the call says so.
; GUARDS: returns-twice
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

declare i32 @setjmp(ptr) returns_twice
declare void @jump()

; CHECK-LABEL: define {{.*}}@by_name(
; CHECK: ret i32 %v
define i32 @by_name(ptr %buffer) {
  %slot = alloca i32
  store i32 1, ptr %slot
  %again = call i32 @setjmp(ptr %buffer)
  %v = load i32, ptr %slot
  store i32 2, ptr %slot
  call void @jump()
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@through_a_pointer(
; CHECK: ret i32 %v
define i32 @through_a_pointer(ptr %save, ptr %buffer) {
  %slot = alloca i32
  store i32 1, ptr %slot
  %again = call i32 %save(ptr %buffer) returns_twice
  %v = load i32, ptr %slot
  store i32 2, ptr %slot
  call void @jump()
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@returns_once(
; CHECK: ret i32 1
define i32 @returns_once(ptr %save, ptr %buffer) {
  %slot = alloca i32
  store i32 1, ptr %slot
  %again = call i32 %save(ptr %buffer)
  %v = load i32, ptr %slot
  ret i32 %v
}
