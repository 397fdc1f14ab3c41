; Funclets, tokens, asm goto and computed goto.
; RUN: %opt -passes='herbrand-eq<no-profit>' -pass-remarks=herbrand-eq -S %s 2>%t | FileCheck %s
; RUN: %opt -passes='print<herbrand-model>,print<herbrand-eq>,herbrand-eq<verify;no-profit>' -disable-output %s 2>>%t
; RUN: not grep 'internal error' %t

@g = global i32 0
declare void @unknown()
declare void @use(...)
declare i32 @__CxxFrameHandler3(...)

; CHECK-LABEL: define {{.*}}@funclets(
; CHECK: catchswitch
; CHECK: @use(i32 %a, i32 %a, i32 %v)
define void @funclets(i32 %x, i32 %y) personality ptr @__CxxFrameHandler3 {
entry:
  store i32 1, ptr @g
  invoke void @unknown() to label %second unwind label %dispatch
second:
  invoke void @unknown() to label %done unwind label %dispatch
dispatch:
  %a = phi i32 [ %x, %entry ], [ %y, %second ]
  %b = phi i32 [ %x, %entry ], [ %y, %second ]
  %switch = catchswitch within none [label %handler] unwind label %cleanup
handler:
  %pad = catchpad within %switch [ptr null, i32 64, ptr null]
  %v = load i32, ptr @g
  call void (...) @use(i32 %a, i32 %b, i32 %v) [ "funclet"(token %pad) ]
  catchret from %pad to label %done
cleanup:
  %cleaning = cleanuppad within none []
  cleanupret from %cleaning unwind to caller
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@asm_goto(
; CHECK: ret i32 %v{{$}}
define i32 @asm_goto() {
entry:
  store i32 1, ptr @g
  %r = callbr i32 asm "", "=r,!i,~{memory}"() to label %falls [label %jumps]
falls:
  ret i32 %r
jumps:
  %v = load i32, ptr @g
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@computed_goto(
; CHECK: phi i32 [ 2, %side ], [ 1, %entry ]
define i32 @computed_goto(i1 %c) {
entry:
  store i32 1, ptr @g
  %to = select i1 %c, ptr blockaddress(@computed_goto, %side), ptr blockaddress(@computed_goto, %join)
  indirectbr ptr %to, [label %side, label %join]
side:
  store i32 2, ptr @g
  br label %join
join:
  %v = load i32, ptr @g
  ret i32 %v
}

define internal i32 @identity(i32 %x) {
  ret i32 %x
}

; The result exists only on an edge into a block with another predecessor.
; CHECK-LABEL: define {{.*}}@invoke_on_a_critical_edge(
; CHECK: @use(i32 %x)
define void @invoke_on_a_critical_edge(i32 %x, i1 %c) personality ptr @__CxxFrameHandler3 {
entry:
  br i1 %c, label %calls, label %join
calls:
  %r = invoke i32 @identity(i32 %x) to label %join unwind label %cleanup
join:
  %y = phi i32 [ %r, %calls ], [ %x, %entry ]
  call void (...) @use(i32 %y)
  ret void
cleanup:
  %pad = cleanuppad within none []
  cleanupret from %pad unwind to caller
}

define internal { i32, i32 } @never_returns() {
entry:
  br label %loop
loop:
  br label %loop
}

; CHECK-LABEL: define {{.*}}@after_no_return(
; CHECK: call { i32, i32 } @never_returns()
define i1 @after_no_return() {
  %r = call { i32, i32 } @never_returns()
  %a = extractvalue { i32, i32 } %r, 0
  %b = extractvalue { i32, i32 } %r, 1
  %same = icmp eq i32 %a, %b
  ret i1 %same
}

define internal swiftcc void @fails(ptr swifterror %error) {
  store ptr @g, ptr %error
  ret void
}

; CHECK-LABEL: define {{.*}}@swift_error(
; CHECK: @fails(ptr swifterror %error)
; CHECK: ret ptr {{%v|@g}}
define swiftcc ptr @swift_error(ptr swifterror %error) {
  store ptr null, ptr %error
  call swiftcc void @fails(ptr swifterror %error)
  %v = load ptr, ptr %error
  ret ptr %v
}

; A collector may move the object during the call.
; CHECK-LABEL: define {{.*}}@statepoint(
; CHECK: ret ptr addrspace(1) %v{{$}}
define ptr addrspace(1) @statepoint(ptr addrspace(1) %p) gc "statepoint-example" {
  %token = call token (i64, i32, ptr, i32, i32, ...) @llvm.experimental.gc.statepoint.p0(i64 0, i32 0, ptr elementtype(void ()) @unknown, i32 0, i32 0, i32 0, i32 0) [ "gc-live"(ptr addrspace(1) %p) ]
  %v = call ptr addrspace(1) @llvm.experimental.gc.relocate.p1(token %token, i32 0, i32 0)
  ret ptr addrspace(1) %v
}
