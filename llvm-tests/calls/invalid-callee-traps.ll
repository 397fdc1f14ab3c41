; A call names its callee only if it is valid as a direct call.
; GUARDS: replaced-callee named-callee-is-valid callee-type callee-convention callee-result-abi
; GUARDS: callee-parameter-abi callee-convergent callee-signed callee-is-allowed
; RUN: %opt -passes=herbrand-eq -S %s | FileCheck %s

@chosen = global ptr null

define void @choose(ptr %f) {
  store ptr %f, ptr @chosen
  ret void
}

declare signext i8 @matches(i8 zeroext)

; CHECK-LABEL: define void @calls_matches(
; CHECK: call signext i8 @matches(i8 zeroext 1)
define void @calls_matches() {
  call void @choose(ptr @matches)
  %f = load ptr, ptr @chosen
  call signext i8 %f(i8 zeroext 1)
  ret void
}

declare void @type(i64)

; CHECK-LABEL: define void @calls_type(
; CHECK: call void %f(
define void @calls_type() {
  call void @choose(ptr @type)
  %f = load ptr, ptr @chosen
  call void %f(i32 1)
  ret void
}

declare preserve_mostcc void @convention()

; CHECK-LABEL: define void @calls_convention(
; CHECK: call void %f(
define void @calls_convention() {
  call void @choose(ptr @convention)
  %f = load ptr, ptr @chosen
  call void %f()
  ret void
}

declare inreg i32 @result()

; CHECK-LABEL: define void @calls_result(
; CHECK: call i32 %f(
define void @calls_result() {
  call void @choose(ptr @result)
  %f = load ptr, ptr @chosen
  call i32 %f()
  ret void
}

declare void @parameter(ptr byval(i64))

; CHECK-LABEL: define void @calls_parameter(
; CHECK: call void %f(
define void @calls_parameter() {
  call void @choose(ptr @parameter)
  %f = load ptr, ptr @chosen
  call void %f(ptr @chosen)
  ret void
}

declare void @convergent() convergent

; CHECK-LABEL: define void @calls_convergent(
; CHECK: call void %f(
define void @calls_convergent() {
  call void @choose(ptr @convergent)
  %f = load ptr, ptr @chosen
  call void %f()
  ret void
}

declare void @signed()

; CHECK-LABEL: define void @calls_signed(
; CHECK: call void %f(
define void @calls_signed() {
  call void @choose(ptr @signed)
  %f = load ptr, ptr @chosen
  call void %f() [ "ptrauth"(i32 0, i64 0) ]
  ret void
}

define internal preserve_mostcc void @only_target() {
  ret void
}

@table = internal constant [2 x ptr] [ptr @only_target, ptr @only_target]

; CHECK-LABEL: define void @calls_only_target(
; CHECK: call void %f()
; CHECK: call preserve_mostcc void @only_target()
define void @calls_only_target() {
  %slot = getelementptr inbounds ptr, ptr @table, i64 1
  %f = load ptr, ptr %slot
  call void %f()
  call preserve_mostcc void %f()
  ret void
}

declare void @forbidden() "dontcall-error"

; The attribute has to stay for the call by name, which a later pass may yet find to be dead.
; CHECK-LABEL: define void @calls_forbidden(
; CHECK: call void %f(
define void @calls_forbidden() {
  call void @choose(ptr @forbidden)
  %f = load ptr, ptr @chosen
  call void %f()
  call void @forbidden()
  ret void
}
