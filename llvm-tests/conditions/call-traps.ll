; Tests in other functions that do not decide a comparison.
; GUARDS: global-apart-from-pointer guarantee-on-every-return guarantee-after-call
; GUARDS: claim-in-open-procedure claim-assumed-in-callee claim-of-caller assumption-stays
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning: --implicit-check-not='@use(i1 {{true|false}})'
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning: --implicit-check-not='@use(i1 {{true|false}})'
target triple = "x86_64-pc-linux-gnu"

declare void @use(i1) nosync memory(inaccessiblemem: write)
declare void @throw() noreturn
declare i1 @choose() nosync memory(inaccessiblemem: readwrite)
declare i32 @personality(...)

define void @require_zero(i32 %x) {
  %is_zero = icmp eq i32 %x, 0
  br i1 %is_zero, label %done, label %fail
fail:
  call void @throw()
  unreachable
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@before_and_on_unwinding(
define void @before_and_on_unwinding(i32 %x) personality ptr @personality {
  %before = icmp eq i32 %x, 0
  call void @use(i1 %before)
  invoke void @require_zero(i32 %x) to label %done unwind label %caught
caught:
  landingpad {ptr, i32} catch ptr null
  %after = icmp ne i32 %x, 0
  call void @use(i1 %after)
  ret void
done:
  ret void
}

define void @may_require_zero(i32 %x, i1 %c) {
  br i1 %c, label %test, label %done
test:
  call void @require_zero(i32 %x)
  br label %done
done:
  ret void
}

define weak void @replaceable(i32 %x) {
  call void @require_zero(i32 %x)
  ret void
}

; CHECK-LABEL: define {{.*}}@not_always_tested(
define void @not_always_tested(i32 %x, i1 %c) {
  call void @may_require_zero(i32 %x, i1 %c)
  call void @replaceable(i32 %x)
  %is_zero = icmp eq i32 %x, 0
  call void @use(i1 %is_zero)
  ret void
}

define void @tests_then_writes(ptr %p, i32 %new) {
  %old = load i32, ptr %p
  call void @require_zero(i32 %old)
  store i32 %new, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@written_since(
define void @written_since(ptr %p, i32 %new) {
  call void @tests_then_writes(ptr %p, i32 %new)
  %now = load i32, ptr %p
  %is_zero = icmp eq i32 %now, 0
  call void @use(i1 %is_zero)
  ret void
}

; CHECK-LABEL: define {{.*}}@exported(
define void @exported(i32 %x) {
  %is_small = icmp ult i32 %x, 9
  call void @use(i1 %is_small)
  ret void
}

; CHECK-LABEL: define {{.*}}@one_caller_has_not(
define internal void @one_caller_has_not(i32 %x) {
  %is_small = icmp ult i32 %x, 9
  call void @use(i1 %is_small)
  ret void
}

; The only call is the one that makes the test, and has not passed it yet.
; CHECK-LABEL: define {{.*}}@own_guarantee(
define internal void @own_guarantee(i32 %x) {
  %is_small = icmp ult i32 %x, 9
  call void @use(i1 %is_small)
  br i1 %is_small, label %done, label %fail
fail:
  call void @throw()
  unreachable
done:
  ret void
}

define void @caller(i32 %x) {
  call void @exported(i32 1)
  call void @one_caller_has_not(i32 1)
  call void @one_caller_has_not(i32 %x)
  call void @own_guarantee(i32 %x)
  ret void
}

define i32 @swaps(i32 %a, i32 %b) {
entry:
  %c = call i1 @choose()
  br i1 %c, label %done, label %recurse
recurse:
  %inner = call i32 @swaps(i32 %b, i32 %a)
  br label %done
done:
  %result = phi i32 [%a, %entry], [%inner, %recurse]
  ret i32 %result
}

; What the summary requires of its first argument, the recursive call does not meet.
; CHECK-LABEL: define {{.*}}@recursion_requires_more(
define void @recursion_requires_more(i32 %b) {
  %result = call i32 @swaps(i32 1, i32 %b)
  %is_small = icmp ult i32 %result, 9
  call void @use(i1 %is_small)
  ret void
}

; The inner activation has tested its own %hidden, which is not that of the outer one.
; CHECK-LABEL: define {{.*}}@other_activation(
define i32 @other_activation(i32 %x) {
entry:
  %hidden = call i32 @any()
  %c = call i1 @choose()
  br i1 %c, label %recurse, label %test
recurse:
  %inner = call i32 @other_activation(i32 %x)
  %is_below = icmp ult i32 %inner, %hidden
  call void @use(i1 %is_below)
  call void @throw()
  unreachable
test:
  %result = call i32 @any()
  %fits = icmp ult i32 %result, %hidden
  call void @llvm.assume(i1 %fits)
  ret i32 %result
}

declare i32 @any()

; Later passes cannot see the caller's test, so the assumption must stay.
; CHECK-LABEL: define {{.*}}@assumes(
; CHECK: @llvm.assume(i1 %is_small)
define internal void @assumes(i32 %x) {
  %is_small = icmp ult i32 %x, 9
  call void @llvm.assume(i1 %is_small)
  ret void
}

define void @calls_assumes() {
  call void @assumes(i32 1)
  call void @assumes(i32 2)
  ret void
}

@pair = global [2 x i64] zeroinitializer

define void @writes_second_half(i64 %new) {
  store i64 %new, ptr getelementptr inbounds (i8, ptr @pair, i64 8)
  ret void
}

; The field may be in the global, which is long enough.
; CHECK-LABEL: define {{.*}}@field_of_a_global(
define void @field_of_a_global(ptr %p, i64 %new) {
  %field = getelementptr inbounds i8, ptr %p, i64 8
  %old = load i64, ptr %field
  %was_zero = icmp eq i64 %old, 0
  call void @llvm.assume(i1 %was_zero)
  call void @writes_second_half(i64 %new)
  %now = load i64, ptr %field
  %is_not_zero = icmp ne i64 %now, 0
  call void @use(i1 %is_not_zero)
  ret void
}
