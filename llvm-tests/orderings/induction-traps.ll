; Bounds of phis that are not inductive, and lemmas that must not outlive what they rest on.
; Each check of `%sometimes` can fail and must stay. Its neighbour `%always` must be folded.
; GUARDS: bound-on-every-edge guess-is-proved edge-of-failure failure-is-assumption
; GUARDS: lemma-is-defined lemma-terms-are-available lemma-rests-on-outer lemma-is-taken-back
; GUARDS: lemma-is-unconditional
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning: --implicit-check-not='br i1 %{{always|never}}'
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

declare void @fail() noreturn
declare void @report()
declare i8 @get()
declare i1 @choose()

; CHECK-LABEL: define {{.*}}@greatest_on_either_edge(
; CHECK: br i1 %sometimes,
; CHECK: br i1 %sometimes2,
define void @greatest_on_either_edge(i8 %x, i1 %c) {
entry:
  %given = icmp ule i8 %x, 10
  call void @llvm.assume(i1 %given)
  br i1 %c, label %side, label %join
side:
  br label %join
join:
  %a = phi i8 [0, %entry], [%x, %side]
  %b = phi i8 [%x, %entry], [0, %side]
  %always = icmp ule i8 %a, 10
  br i1 %always, label %passed, label %fail
passed:
  ; It fails for %x = 10 and %c = 1.
  %sometimes = icmp ult i8 %a, 10
  br i1 %sometimes, label %passed2, label %fail
passed2:
  ; It fails for %x = 10 and %c = 0.
  %sometimes2 = icmp ult i8 %b, 10
  br i1 %sometimes2, label %passed3, label %fail
passed3:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@counts_up_to_bound(
define void @counts_up_to_bound(i8 %n) {
entry:
  br label %loop
loop:
  %i = phi i8 [0, %entry], [%next, %latch]
  %always = icmp ule i8 %i, %n
  br i1 %always, label %passed, label %fail
passed:
  %is_last = icmp eq i8 %i, %n
  br i1 %is_last, label %done, label %latch
latch:
  %next = add i8 %i, 1
  br label %loop
done:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@steps_over_bound(
; CHECK: br i1 %sometimes,
define void @steps_over_bound(i8 %n) {
entry:
  br label %loop
loop:
  %i = phi i8 [0, %entry], [%next, %latch]
  ; It fails for %n = 1.
  %sometimes = icmp ule i8 %i, %n
  br i1 %sometimes, label %passed, label %fail
passed:
  %is_last = icmp eq i8 %i, %n
  br i1 %is_last, label %done, label %latch
latch:
  %next = add i8 %i, 2
  br label %loop
done:
  ret void
fail:
  call void @fail()
  unreachable
}

; The second check fails in the last round.
; CHECK-LABEL: define {{.*}}@last_round(
; CHECK: br i1 %sometimes,
define void @last_round() {
entry:
  br label %loop
loop:
  %i = phi i8 [0, %entry], [%next, %latch]
  %always = icmp ule i8 %i, 10
  br i1 %always, label %passed, label %fail
passed:
  %sometimes = icmp ult i8 %i, 10
  br i1 %sometimes, label %latch, label %fail
latch:
  %next = add i8 %i, 1
  %goes_on = icmp ule i8 %next, 10
  br i1 %goes_on, label %loop, label %done
done:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@counts_down_to_zero(
define void @counts_down_to_zero(i8 %n) {
entry:
  br label %loop
loop:
  %i = phi i8 [%n, %entry], [%next, %latch]
  %always = icmp ule i8 %i, %n
  br i1 %always, label %latch, label %fail
latch:
  %next = add i8 %i, -1
  %goes_on = icmp ne i8 %i, 0
  br i1 %goes_on, label %loop, label %done
done:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@counts_down_past_zero(
; CHECK: br i1 %sometimes,
define void @counts_down_past_zero(i8 %n) {
entry:
  br label %loop
loop:
  %i = phi i8 [%n, %entry], [%next, %latch]
  ; It fails for %n = 0.
  %sometimes = icmp ule i8 %i, %n
  br i1 %sometimes, label %latch, label %fail
latch:
  %next = add i8 %i, -1
  %goes_on = icmp ne i8 %next, 0
  br i1 %goes_on, label %loop, label %done
done:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@keeps_up_with_counter(
define void @keeps_up_with_counter(i8 %n, i1 %c) {
entry:
  br label %loop
loop:
  %i = phi i8 [0, %entry], [%next, %latch]
  %kept = phi i8 [0, %entry], [%now_kept, %latch]
  %goes_on = icmp ult i8 %i, %n
  br i1 %goes_on, label %body, label %done
body:
  %always = icmp ult i8 %kept, %n
  br i1 %always, label %latch, label %fail
latch:
  %more = add i8 %kept, 1
  %now_kept = select i1 %c, i8 %more, i8 %kept
  %next = add i8 %i, 1
  br label %loop
done:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@outruns_counter(
; CHECK: br i1 %sometimes,
define void @outruns_counter(i8 %n, i1 %c) {
entry:
  br label %loop
loop:
  %i = phi i8 [0, %entry], [%next, %latch]
  %kept = phi i8 [0, %entry], [%now_kept, %latch]
  %goes_on = icmp ult i8 %i, %n
  br i1 %goes_on, label %body, label %done
body:
  ; It fails for %n = 2 and %c = 1.
  %sometimes = icmp ult i8 %kept, %n
  br i1 %sometimes, label %latch, label %fail
latch:
  %more = add i8 %kept, 2
  %now_kept = select i1 %c, i8 %more, i8 %kept
  %next = add i8 %i, 1
  br label %loop
done:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@spoilt_only_by_failure(
define void @spoilt_only_by_failure(i8 %x) {
entry:
  %given = icmp ule i8 %x, 5
  call void @llvm.assume(i1 %given)
  br label %loop
loop:
  %p = phi i8 [5, %entry], [%p, %again], [0, %report]
  %always = icmp uge i8 %p, %x
  br i1 %always, label %again, label %report
report:
  call void @report()
  br label %loop
again:
  %goes_on = call i1 @choose()
  br i1 %goes_on, label %loop, label %done
done:
  ret void
}

; That %p >= %x is half of the first check, and holds only until the other half fails. Both checks
; fail for %x = 4 if the loop runs once.
; CHECK-LABEL: define {{.*}}@lower_bound_spoilt_by_failure(
; CHECK: br i1 %sometimes,
; CHECK: br i1 %sometimes2,
define void @lower_bound_spoilt_by_failure(i8 %x) {
entry:
  %given = icmp ule i8 %x, 5
  call void @llvm.assume(i1 %given)
  br label %loop
loop:
  %p = phi i8 [5, %entry], [%p, %again], [0, %report]
  %goes_on = call i1 @choose()
  br i1 %goes_on, label %body, label %done
body:
  %sometimes = icmp eq i8 %p, %x
  br i1 %sometimes, label %again, label %report
report:
  call void @report()
  br label %loop
again:
  br label %loop
done:
  %sometimes2 = icmp uge i8 %p, %x
  br i1 %sometimes2, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; That %p <= %x is half of the first check, and holds only until the other half fails. Both checks
; fail for %x = 6 if the loop runs once.
; CHECK-LABEL: define {{.*}}@upper_bound_spoilt_by_failure(
; CHECK: br i1 %sometimes,
; CHECK: br i1 %sometimes2,
define void @upper_bound_spoilt_by_failure(i8 %x) {
entry:
  %given = icmp uge i8 %x, 5
  call void @llvm.assume(i1 %given)
  br label %loop
loop:
  %p = phi i8 [5, %entry], [%p, %again], [255, %report]
  %goes_on = call i1 @choose()
  br i1 %goes_on, label %body, label %done
body:
  %sometimes = icmp eq i8 %p, %x
  br i1 %sometimes, label %again, label %report
report:
  call void @report()
  br label %loop
again:
  br label %loop
done:
  %sometimes2 = icmp ule i8 %p, %x
  br i1 %sometimes2, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; The first check leaves a lemma that holds only if %flagged is not poison. A second `add` in place
; of the intrinsic would be merged with it.
; CHECK-LABEL: define {{.*}}@lemma_needs_flag(
; CHECK: br i1 %sometimes,
define void @lemma_needs_flag(i8 %x, i1 %c, i1 %has_flag) {
entry:
  %flagged = add nuw i8 %x, 1
  %sum = call {i8, i1} @llvm.uadd.with.overflow.i8(i8 %x, i8 1)
  %plain = extractvalue {i8, i1} %sum, 0
  br i1 %c, label %side, label %join
side:
  br label %join
join:
  %p = phi i8 [%x, %entry], [0, %side]
  br i1 %has_flag, label %with, label %next
with:
  %always = icmp ult i8 %p, %flagged
  br i1 %always, label %next, label %fail
next:
  ; It fails for %x = 255, %c = 0 and %has_flag = 0.
  %sometimes = icmp ult i8 %p, %plain
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

define void @require_at_most(i8 %x, i8 %limit) {
  %is_within = icmp ule i8 %x, %limit
  br i1 %is_within, label %done, label %fail
done:
  ret void
fail:
  call void @fail()
  unreachable
}

; The lemma %p <= %n says nothing of %n in a run that does not define %p.
; CHECK-LABEL: define {{.*}}@lemma_about_phi_not_reached(
; CHECK: br i1 %sometimes,
define void @lemma_about_phi_not_reached(i8 %n, i1 %c) {
  %is_large = icmp uge i8 %n, 5
  br i1 %is_large, label %large, label %next
large:
  br i1 %c, label %side, label %join
side:
  br label %join
join:
  %p = phi i8 [5, %large], [4, %side]
  %x = call i8 @get()
  call void @require_at_most(i8 %x, i8 %p)
  %always = icmp ule i8 %x, %n
  br i1 %always, label %next, label %fail
next:
  ; It fails for %n = 3 and %c = 0.
  %sometimes = icmp uge i8 %n, 4
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}

; CHECK-LABEL: define {{.*}}@inner_lemma_rests_on_true_one(
define void @inner_lemma_rests_on_true_one(i8 %x, i1 %c) {
entry:
  %given = icmp ult i8 %x, 10
  call void @llvm.assume(i1 %given)
  br label %loop
loop:
  %i = phi i8 [0, %entry], [%next, %latch]
  br i1 %c, label %side, label %join
side:
  %always = icmp ult i8 %i, 10
  br i1 %always, label %join, label %fail
join:
  %j = phi i8 [%i, %loop], [0, %side]
  %always2 = icmp ult i8 %j, 10
  br i1 %always2, label %latch, label %fail
latch:
  %stays = call i1 @choose()
  %next = select i1 %stays, i8 %j, i8 %x
  br label %loop
fail:
  call void @fail()
  unreachable
}

; The attempt at %i < 10 proves %j < 10 on its way. For %x = 10, either can fail in the second
; round.
; CHECK-LABEL: define {{.*}}@inner_lemma_rests_on_false_one(
; CHECK: br i1 %sometimes,
; CHECK: br i1 %sometimes2,
define void @inner_lemma_rests_on_false_one(i8 %x, i1 %c) {
entry:
  %given = icmp ule i8 %x, 10
  call void @llvm.assume(i1 %given)
  br label %loop
loop:
  %i = phi i8 [0, %entry], [%next, %latch]
  br i1 %c, label %side, label %join
side:
  %sometimes = icmp ult i8 %i, 10
  br i1 %sometimes, label %join, label %fail
join:
  %j = phi i8 [%i, %loop], [0, %side]
  %sometimes2 = icmp ult i8 %j, 10
  br i1 %sometimes2, label %latch, label %fail
latch:
  %stays = call i1 @choose()
  %next = select i1 %stays, i8 %j, i8 %x
  br label %loop
fail:
  call void @fail()
  unreachable
}

; The first check leaves a lemma that holds only where %found is not -1.
; CHECK-LABEL: define {{.*}}@lemma_needs_test(
; CHECK: br i1 %sometimes,
define void @lemma_needs_test(i8 %x, i8 %n, i1 %c) {
entry:
  %given = icmp ult i8 %x, %n
  call void @llvm.assume(i1 %given)
  br i1 %c, label %side, label %join
side:
  br label %join
join:
  %found = phi i8 [-1, %entry], [%x, %side]
  %is_found = icmp ne i8 %found, -1
  br i1 %is_found, label %present, label %next
present:
  %always = icmp ule i8 %found, %n
  br i1 %always, label %next, label %fail
next:
  ; It fails for %x = 0, %n = 1 and %c = 0.
  %sometimes = icmp ule i8 %found, %n
  br i1 %sometimes, label %passed, label %fail
passed:
  ret void
fail:
  call void @fail()
  unreachable
}
