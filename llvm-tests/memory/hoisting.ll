; A load leaves a loop with calls only if nothing there writes its cell and it cannot trap.
; GUARDS: hoist-from-header hoist-operands hoisted-load-invariant hoist-comes-next
; GUARDS: hoist-speculatable hoist-over-branch
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s

@limit = global i32 0
@count = global i32 0
declare void @unknown()

define internal void @tick(i32 %v) nounwind willreturn {
  store i32 %v, ptr @count
  ret void
}

define internal void @may_exit(i1 %c) {
entry:
  br i1 %c, label %exits, label %done
exits:
  call void @unknown()
  unreachable
done:
  ret void
}

; The metadata held only where the load was.
; CHECK-LABEL: define {{.*}}@dereferenceable(
; CHECK: [[V:%.+]] = load i32, ptr @limit, align 4{{$}}
; CHECK: loop:
; CHECK: @tick(i32 [[V]])
define void @dereferenceable(i1 %c) {
entry:
  br label %loop
loop:
  call void @may_exit(i1 %c)
  %v = load i32, ptr @limit, !range !{i32 0, i32 9}, !noundef !{}
  call void @tick(i32 %v)
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@certain_to_run(
; CHECK: load i32, ptr %p,
; CHECK: loop:
define void @certain_to_run(ptr %p, i1 %c) {
entry:
  br label %loop
loop:
  %v = load i32, ptr %p
  call void @sink(i32 %v)
  br i1 %c, label %loop, label %done
done:
  ret void
}

@private = internal global i32 0

define internal void @sink(i32 %v) {
  store i32 %v, ptr @private
  ret void
}

; CHECK-LABEL: define {{.*}}@call_before_it_may_exit(
; CHECK: loop:
; CHECK: %v = load i32, ptr %p,
define void @call_before_it_may_exit(ptr %p, i1 %c) {
entry:
  br label %loop
loop:
  call void @may_exit(i1 %c)
  %v = load i32, ptr %p
  call void @sink(i32 %v)
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@loop_may_be_skipped(
; CHECK: br i1 %d, label %loop.preheader, label %done
; CHECK: loop.preheader:
; CHECK-NEXT: load i32, ptr %p,
define void @loop_may_be_skipped(ptr %p, i1 %c, i1 %d) {
entry:
  br i1 %d, label %loop, label %done
loop:
  %v = load i32, ptr %p
  call void @sink(i32 %v)
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@header_may_leave(
; CHECK: body:
; CHECK: %v = load i32, ptr %p,
define void @header_may_leave(ptr %p, i1 %c) {
entry:
  br label %loop
loop:
  br i1 %c, label %body, label %done
body:
  %v = load i32, ptr %p
  call void @sink(i32 %v)
  br label %loop
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@callee_may_write(
; CHECK: loop:
; CHECK: %v = load i32, ptr %p,
define void @callee_may_write(ptr %p, i1 %c) {
entry:
  br label %loop
loop:
  %v = load i32, ptr %p
  call void @tick(i32 %v)
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@synchronises(
; CHECK: loop:
; CHECK: %v = load i32, ptr @limit,
define void @synchronises(i1 %c) {
entry:
  br label %loop
loop:
  %v = load i32, ptr @limit
  call void @sink(i32 %v)
  fence acquire
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@address_changes(
; CHECK: loop:
; CHECK: %v = load i32, ptr %p,
define void @address_changes(ptr %start, i1 %c) {
entry:
  br label %loop
loop:
  %p = phi ptr [ %start, %entry ], [ %next, %loop ]
  %v = load i32, ptr %p
  call void @sink(i32 %v)
  %next = getelementptr i8, ptr %p, i64 4
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@two_ways_in(
; CHECK: loop:
; CHECK: %v = load i32, ptr @limit,
define void @two_ways_in(i1 %c, i1 %d) {
entry:
  br i1 %d, label %left, label %right
left:
  br label %loop
right:
  br label %loop
loop:
  %v = load i32, ptr @limit
  call void @sink(i32 %v)
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@entered_by_asm_goto(
; CHECK: loop:
; CHECK: %v = load i32, ptr @limit,
define void @entered_by_asm_goto(i1 %c) {
entry:
  callbr void asm sideeffect "", "!i,~{memory}"() to label %loop [label %done]
loop:
  %v = load i32, ptr @limit
  call void @sink(i32 %v)
  br i1 %c, label %loop, label %done
done:
  ret void
}

declare i32 @personality(...)

; CHECK-LABEL: define {{.*}}@entered_by_invoke(
; CHECK: loop:
; CHECK: %v = load i32, ptr @limit,
define void @entered_by_invoke(i1 %c) personality ptr @personality {
entry:
  invoke void @unknown() to label %loop unwind label %caught
loop:
  %v = load i32, ptr @limit
  call void @sink(i32 %v)
  br i1 %c, label %loop, label %done
caught:
  landingpad { ptr, i32 } catch ptr null
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@sanitised(
; CHECK: loop:
; CHECK: %v = load i32, ptr @limit,
define void @sanitised(i1 %c) sanitize_thread {
entry:
  br label %loop
loop:
  call void @may_exit(i1 %c)
  %v = load i32, ptr @limit
  call void @sink(i32 %v)
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@unused(
; CHECK-NOT: load
; CHECK: ret void
define void @unused(i1 %c) {
entry:
  br label %loop
loop:
  %v = load i32, ptr @limit
  call void @sink(i32 0)
  br i1 %c, label %loop, label %done
done:
  ret void
}

; The base is there before the loop, but the address is not.
; CHECK-LABEL: define {{.*}}@address_in_the_loop(
; CHECK: loop:
; CHECK: %v = load i32, ptr %field
define void @address_in_the_loop(ptr noalias %p, i1 %c) {
entry:
  br label %loop
loop:
  %field = getelementptr i8, ptr %p, i64 4
  %v = load i32, ptr %field
  call void @tick(i32 %v)
  br i1 %c, label %loop, label %done
done:
  ret void
}
