; A store of one byte does not decide a wider load.
; GUARDS: stored-type
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

; CHECK: ret i32 %word
define i32 @low_byte(ptr %place) {
  store i8 1, ptr %place
  %word = load i32, ptr %place
  ret i32 %word
}
