; A call that only reads leaves a loop only if it was certain to run at once. read-only.ll has the
; cases in which something writes what it reads. A load never leaves.
; GUARDS: hoist-operands hoist-comes-next hoist-over-branch
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s

@limit = global i32 0
@private = internal global i32 0
declare void @unknown()
declare void @may_exit() memory(none)
declare i32 @peek(ptr) memory(argmem: read) nounwind willreturn

define internal void @sink(i32 %v) {
  store i32 %v, ptr @private
  ret void
}

; The metadata held only where the call was.
; CHECK-LABEL: define {{.*}}@certain_to_run(
; CHECK: [[V:%.+]] = call i32 @peek(ptr %p){{$}}
; CHECK: loop:
; CHECK: @sink(i32 [[V]])
define void @certain_to_run(ptr %p, i1 %c) {
entry:
  br label %loop
loop:
  %v = call i32 @peek(ptr %p), !range !{i32 0, i32 9}
  call void @sink(i32 %v)
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@load(
; CHECK: loop:
; CHECK: %v = load i32, ptr @limit,
define void @load(i1 %c) {
entry:
  br label %loop
loop:
  %v = load i32, ptr @limit
  call void @sink(i32 %v)
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@call_before_it_may_exit(
; CHECK: loop:
; CHECK: %v = call i32 @peek(
define void @call_before_it_may_exit(ptr %p, i1 %c) {
entry:
  br label %loop
loop:
  call void @may_exit()
  %v = call i32 @peek(ptr %p)
  call void @sink(i32 %v)
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@loop_may_be_skipped(
; CHECK: br i1 %d, label %loop.preheader, label %done
; CHECK: loop.preheader:
; CHECK-NEXT: call i32 @peek(
define void @loop_may_be_skipped(ptr %p, i1 %c, i1 %d) {
entry:
  br i1 %d, label %loop, label %done
loop:
  %v = call i32 @peek(ptr %p)
  call void @sink(i32 %v)
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@header_may_leave(
; CHECK: body:
; CHECK: %v = call i32 @peek(
define void @header_may_leave(ptr %p, i1 %c) {
entry:
  br label %loop
loop:
  br i1 %c, label %body, label %done
body:
  %v = call i32 @peek(ptr %p)
  call void @sink(i32 %v)
  br label %loop
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@synchronises(
; CHECK: loop:
; CHECK: %v = call i32 @peek(
define void @synchronises(ptr %p, i1 %c) {
entry:
  br label %loop
loop:
  %v = call i32 @peek(ptr %p)
  call void @sink(i32 %v)
  fence acquire
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@argument_changes(
; CHECK: loop:
; CHECK: %v = call i32 @peek(
define void @argument_changes(ptr %start, i1 %c) {
entry:
  br label %loop
loop:
  %p = phi ptr [ %start, %entry ], [ %next, %loop ]
  %v = call i32 @peek(ptr %p)
  call void @sink(i32 %v)
  %next = getelementptr i8, ptr %p, i64 4
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@two_ways_in(
; CHECK: loop:
; CHECK: %v = call i32 @peek(
define void @two_ways_in(ptr %p, i1 %c, i1 %d) {
entry:
  br i1 %d, label %left, label %right
left:
  br label %loop
right:
  br label %loop
loop:
  %v = call i32 @peek(ptr %p)
  call void @sink(i32 %v)
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@entered_by_asm_goto(
; CHECK: loop:
; CHECK: %v = call i32 @peek(
define void @entered_by_asm_goto(ptr %p, i1 %c) {
entry:
  callbr void asm sideeffect "", "!i,~{memory}"() to label %loop [label %done]
loop:
  %v = call i32 @peek(ptr %p)
  call void @sink(i32 %v)
  br i1 %c, label %loop, label %done
done:
  ret void
}

declare i32 @personality(...)

; CHECK-LABEL: define {{.*}}@entered_by_invoke(
; CHECK: loop:
; CHECK: %v = call i32 @peek(
define void @entered_by_invoke(ptr %p, i1 %c) personality ptr @personality {
entry:
  invoke void @unknown() to label %loop unwind label %caught
loop:
  %v = call i32 @peek(ptr %p)
  call void @sink(i32 %v)
  br i1 %c, label %loop, label %done
caught:
  landingpad { ptr, i32 } catch ptr null
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@unused(
; CHECK-NOT: @peek
; CHECK: ret void
define void @unused(ptr %p, i1 %c) {
entry:
  br label %loop
loop:
  %v = call i32 @peek(ptr %p)
  call void @sink(i32 0)
  br i1 %c, label %loop, label %done
done:
  ret void
}
