; Invariants of private globals that some store, or the initial value, breaks.
; Each check of `%sometimes` can fail and must stay. Its neighbour `%always` must be folded.
; GUARDS: invariant-holds-at-first invariant-is-kept family-has-all-stores family-is-not-overwritten
; GUARDS: stores-in-a-row stores-without-fence
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning: --implicit-check-not='br i1 %{{always|never}}'
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

declare void @fail() noreturn
declare i32 @setjmp(ptr) returns_twice
declare void @may_throw() nosync memory(none)

@starts_high = internal global i8 10
@count = internal global i8 0
@hidden = internal global i8 0
@buffer = external global [200 x i8]
@halves = internal global i16 0
@elements = internal global [2 x i8] zeroinitializer
@mended = internal global i8 0
@thrown = internal global i8 0
@shared = internal global i8 0
@turn = global i8 0
@at = internal global i8 0
@end = internal global i8 0

define void @lower() {
  store i8 5, ptr @starts_high
  ret void
}

; The second check fails before any store.
; CHECK-LABEL: define {{.*}}@initial_value_is_greatest(
; CHECK: br i1 %sometimes,
define void @initial_value_is_greatest() {
  %x = load i8, ptr @starts_high
  %always = icmp ule i8 %x, 10
  br i1 %always, label %passed, label %fail
passed:
  %sometimes = icmp ult i8 %x, 10
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

define void @increment() {
  %old = load i8, ptr @count
  %has_room = icmp ult i8 %old, 10
  br i1 %has_room, label %room, label %done
room:
  %new = add i8 %old, 1
  store i8 %new, ptr @count
  br label %done
done:
  ret void
}

; The second check fails after ten increments.
; CHECK-LABEL: define {{.*}}@stored_value_is_greatest(
; CHECK: br i1 %sometimes,
define void @stored_value_is_greatest() {
  %x = load i8, ptr @count
  %always = icmp ule i8 %x, 10
  br i1 %always, label %passed, label %fail
passed:
  %sometimes = icmp ult i8 %x, 10
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}

define void @store_in_sight() {
  store i8 5, ptr @hidden
  ret void
}

; A function that calls `setjmp` is left out of the model.
define void @store_out_of_sight() {
  %again = call i32 @setjmp(ptr @buffer)
  store i8 11, ptr @hidden
  ret void
}

; It fails after `@store_out_of_sight`.
; CHECK-LABEL: define {{.*}}@stored_by_function_not_lowered(
; CHECK: br i1 %sometimes,
define void @stored_by_function_not_lowered() {
  %x = load i8, ptr @hidden
  %sometimes = icmp ule i8 %x, 10
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

define void @store_high_byte() {
  %high = getelementptr i8, ptr @halves, i64 1
  store i8 1, ptr %high
  ret void
}

; It fails after `@store_high_byte`.
; CHECK-LABEL: define {{.*}}@stored_in_part(
; CHECK: br i1 %sometimes,
define void @stored_in_part() {
  %x = load i16, ptr @halves
  %sometimes = icmp ule i16 %x, 10
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

define void @store_element(i64 %i) {
  %element = getelementptr i8, ptr @elements, i64 %i
  store i8 11, ptr %element
  ret void
}

; It fails after `@store_element(0)`.
; CHECK-LABEL: define {{.*}}@stored_at_varying_index(
; CHECK: br i1 %sometimes,
define void @stored_at_varying_index() {
  %x = load i8, ptr @elements
  %sometimes = icmp ule i8 %x, 10
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

define void @mend_at_once() {
  store i8 11, ptr @mended
  store i8 10, ptr @mended
  ret void
}

; CHECK-LABEL: define {{.*}}@never_seen_between_stores(
define void @never_seen_between_stores() {
  %x = load i8, ptr @mended
  %always = icmp ule i8 %x, 10
  br i1 %always, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

define void @mend_unless_thrown() {
  store i8 11, ptr @thrown
  call void @may_throw()
  store i8 10, ptr @thrown
  ret void
}

; It fails once `@may_throw` has thrown.
; CHECK-LABEL: define {{.*}}@seen_after_exception(
; CHECK: br i1 %sometimes,
define void @seen_after_exception() {
  %x = load i8, ptr @thrown
  %sometimes = icmp ule i8 %x, 10
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

define void @mend_after_other_thread() {
  store i8 11, ptr @shared
  store atomic i8 1, ptr @turn release, align 1
  %seen = load atomic i8, ptr @turn acquire, align 1
  store i8 10, ptr @shared
  ret void
}

; It fails if this runs wholly between the two atomic accesses above, which is no race.
; CHECK-LABEL: define {{.*}}@seen_by_other_thread(
; CHECK: br i1 %sometimes,
define void @seen_by_other_thread() {
  %seen = load atomic i8, ptr @turn acquire, align 1
  %x = load i8, ptr @shared
  store atomic i8 2, ptr @turn release, align 1
  %sometimes = icmp ule i8 %x, 10
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

define void @refill(i8 %length) {
  store i8 %length, ptr @end
  store i8 0, ptr @at
  ret void
}

define void @advance() {
  %at = load i8, ptr @at
  %end = load i8, ptr @end
  %has_more = icmp ult i8 %at, %end
  br i1 %has_more, label %more, label %done
more:
  %next = add i8 %at, 1
  store i8 %next, ptr @at
  br label %done
done:
  ret void
}

; The second check fails whenever the cursor is at the end.
; CHECK-LABEL: define {{.*}}@cursor_reaches_end(
; CHECK: br i1 %sometimes,
define void @cursor_reaches_end() {
  %at = load i8, ptr @at
  %end = load i8, ptr @end
  %always = icmp ule i8 %at, %end
  br i1 %always, label %passed, label %fail
passed:
  %sometimes = icmp ult i8 %at, %end
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ret void
fail:
  call void @fail()
  unreachable
}
