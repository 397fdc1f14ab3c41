; Tests in callees that have returned, and in all callers.
; RUN: %opt -passes='herbrand-eq' -S %s | FileCheck %s
; RUN: %opt -passes='herbrand-eq' -pass-remarks=herbrand-eq -disable-output %s 2>&1 | FileCheck %s --check-prefix=REMARK
target triple = "x86_64-pc-linux-gnu"

declare void @use(i1) nosync memory(inaccessiblemem: write)
declare void @abort() noreturn

define void @require_below(ptr %limit, i32 %i) {
  %n = load i32, ptr %limit
  %is_below = icmp ult i32 %i, %n
  br i1 %is_below, label %done, label %fail
fail:
  call void @abort()
  unreachable
done:
  ret void
}

define void @require_through_another(ptr %limit, i32 %i) {
  call void @require_below(ptr %limit, i32 %i)
  ret void
}

; CHECK-LABEL: define {{.*}}@after_callee(
; CHECK: @use(i1 false)
; REMARK: %is_outside by false{{.*}}%is_below
define void @after_callee(ptr %record, i32 %i) {
  %limit = getelementptr i8, ptr %record, i64 8
  call void @require_through_another(ptr %limit, i32 %i)
  %n = load i32, ptr %limit
  %is_outside = icmp uge i32 %i, %n
  call void @use(i1 %is_outside)
  ret void
}

; CHECK-LABEL: define {{.*}}@on_entry(
; CHECK: @use(i1 true)
; REMARK: %is_set by true{{.*}}%is_clear
define internal void @on_entry(i32 %flags, i1 %again) {
  %bit = and i32 %flags, 4
  %is_set = icmp ne i32 %bit, 0
  call void @use(i1 %is_set)
  br i1 %again, label %recurse, label %done
recurse:
  call void @between(i32 %flags)
  ret void
done:
  ret void
}

define internal void @between(i32 %flags) {
  call void @on_entry(i32 %flags, i1 false)
  ret void
}

define void @callers(i32 %flags, i1 %again) {
  call void @on_entry(i32 6, i1 %again)
  %bit = and i32 %flags, 4
  %is_clear = icmp eq i32 %bit, 0
  br i1 %is_clear, label %done, label %set
set:
  call void @between(i32 %flags)
  ret void
done:
  ret void
}

define i32 @pick(i32 %a, i32 %b, i32 %limit) {
entry:
  %fits = icmp ult i32 %a, %limit
  br i1 %fits, label %done, label %other
other:
  br label %done
done:
  %result = phi i32 [%a, %entry], [%b, %other]
  ret i32 %result
}

; One return has tested the result, and the other leaves that to the caller.
; CHECK-LABEL: define {{.*}}@of_result(
; CHECK: @use(i1 true)
; CHECK: @use(i1 %unknown)
define void @of_result(i32 %a, i32 %b, i32 %c, i32 %limit) {
  %b_fits = icmp ult i32 %b, %limit
  call void @llvm.assume(i1 %b_fits)
  %first = call i32 @pick(i32 %a, i32 %b, i32 %limit)
  %known = icmp ult i32 %first, %limit
  call void @use(i1 %known)
  %second = call i32 @pick(i32 %a, i32 %c, i32 %limit)
  %unknown = icmp ult i32 %second, %limit
  call void @use(i1 %unknown)
  ret void
}

define i32 @status(i32 %n) {
entry:
  switch i32 %n, label %recurse [i32 0, label %done]
recurse:
  %half = lshr i32 %n, 1
  %inner = call i32 @status(i32 %half)
  %is_fine = icmp eq i32 %inner, 0
  br i1 %is_fine, label %done, label %failed
failed:
  br label %done
done:
  %result = phi i32 [0, %entry], [0, %recurse], [-1, %failed]
  ret i32 %result
}

; It fails only if it has failed before.
; CHECK-LABEL: define {{.*}}@of_recursion(
; CHECK: @use(i1 true)
define void @of_recursion(i32 %n) {
  %status = call i32 @status(i32 %n)
  %is_fine = icmp eq i32 %status, 0
  call void @use(i1 %is_fine)
  ret void
}

; CHECK-LABEL: define {{.*}}@not_null(
; CHECK: @use(i1 false)
define internal void @not_null(ptr %p) {
  %is_null = icmp eq ptr %p, null
  call void @use(i1 %is_null)
  ret void
}

define void @has_used_the_pointers(ptr %p, ptr %q) {
  %field = getelementptr inbounds i8, ptr %p, i64 8
  store i8 0, ptr %field
  call void @not_null(ptr %p)
  call void @not_null(ptr noundef nonnull %q)
  ret void
}

; Neither half is decided, but each caller has settled one of them.
; CHECK-LABEL: define {{.*}}@either(
; CHECK: br i1 true
define internal void @either(i32 %x, i32 %y) {
  %first = icmp eq i32 %x, 0
  %second = icmp ult i32 %y, 9
  %either = or i1 %first, %second
  br i1 %either, label %done, label %fail
fail:
  call void @abort()
  unreachable
done:
  ret void
}

; The same, in the form of two branches.
; CHECK-LABEL: define {{.*}}@under_a_guard(
; CHECK: br i1 %first
; CHECK: br i1 true
define internal void @under_a_guard(i32 %x, i32 %y) {
  %first = icmp eq i32 %x, 0
  br i1 %first, label %done, label %test
test:
  %second = icmp ult i32 %y, 9
  br i1 %second, label %done, label %fail
fail:
  call void @abort()
  unreachable
done:
  ret void
}

define void @settles_one_half(i32 %x, i32 %y) {
  call void @either(i32 0, i32 %y)
  call void @either(i32 %x, i32 1)
  ret void
}

define void @settles_one_branch(i32 %x, i32 %y) {
  call void @under_a_guard(i32 0, i32 %y)
  call void @under_a_guard(i32 %x, i32 1)
  ret void
}
