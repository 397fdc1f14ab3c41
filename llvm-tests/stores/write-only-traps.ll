; LLVM may drop a store before a call that only writes. So the callee's store of the same value stays
; if unknown code may read it.
; GUARDS: unknown-code-reads
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

@state = internal global i32 0

declare i32 @may_call_back() memory(read) nounwind willreturn

define i32 @get() {
  %v = load i32, ptr @state
  ret i32 %v
}

define internal void @nothing() {
  ret void
}

; CHECK-LABEL: define {{.*}}@stores_again(
; CHECK: store i32 5
; CHECK-NEXT: @may_call_back
define internal i32 @stores_again() memory(write) nounwind {
  call void @nothing()
  store i32 5, ptr @state
  %seen = call i32 @may_call_back()
  ret i32 %seen
}

define i32 @caller() {
  store i32 5, ptr @state
  %seen = call i32 @stores_again()
  store i32 7, ptr @state
  ret i32 %seen
}
