; A private global has its initial value on entry to `main` alone, unless a constructor changes it.
; Each check of `%sometimes` can fail and must stay. Its neighbour `%always` must be folded.
; GUARDS: start-is-open start-is-entered-once start-precedes-stores
; RUN: %opt -passes='herbrand-eq<no-profit;main-once>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning: --implicit-check-not='br i1 %{{always|never}}'
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

declare void @fail() noreturn
declare void @report()
declare i1 @choose()
declare void @call_back(ptr)

@for_helper = internal global i8 10
@for_callback = internal global i8 10
@constructed = internal global i8 10
@llvm.global_ctors = appending global [1 x {i32, ptr, ptr}] [{i32, ptr, ptr} {i32 65535, ptr @constructor, ptr null}]

define internal void @constructor() {
  store i8 11, ptr @constructed
  ret void
}

; It fails if `main` has stored 11.
; CHECK-LABEL: define {{.*}}@helper(
; CHECK: br i1 %sometimes,
define internal void @helper() {
  %x = load i8, ptr @for_helper
  %sometimes = icmp ule i8 %x, 10
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; It fails if `main` has stored 11.
; CHECK-LABEL: define {{.*}}@callback(
; CHECK: br i1 %sometimes,
define void @callback() {
  %x = load i8, ptr @for_callback
  %sometimes = icmp ule i8 %x, 10
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; The second check fails, since the constructor has stored 11.
; CHECK-LABEL: define {{.*}}@main(
; CHECK: br i1 %sometimes,
define i32 @main(i32 %count) {
  %first = load i8, ptr @for_helper
  %second = load i8, ptr @constructed
  %always = icmp ule i8 %first, 10
  br i1 %always, label %passed, label %fail
passed:
  %sometimes = icmp ule i8 %second, 10
  br i1 %sometimes, label %next, label %report
report:
  call void @report()
  br label %next
next:
  %low = trunc i32 %count to i8
  store i8 %low, ptr @for_helper
  store i8 %low, ptr @for_callback
  %helps = call i1 @choose()
  br i1 %helps, label %direct, label %indirect
direct:
  call void @helper()
  ret i32 0
indirect:
  call void @call_back(ptr @callback)
  ret i32 0
fail:
  call void @fail()
  unreachable
}
