; A load that a call goes on using, since it may not name its callee, still needs the store.
; GUARDS: load-stays-callee
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

@handler = internal global ptr null

declare signext i8 @narrow()

; CHECK: store ptr @narrow, ptr @handler
; CHECK: call i8 %callee()
define i8 @calls_without_the_attribute() {
  store ptr @narrow, ptr @handler
  %callee = load ptr, ptr @handler
  %result = call i8 %callee()
  ret i8 %result
}
