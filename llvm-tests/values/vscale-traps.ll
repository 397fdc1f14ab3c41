; A function in streaming mode has a `vscale` of its own.
; GUARDS: scalable-gep
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

define internal ptr @next(ptr %p) "aarch64_pstate_sm_enabled" "target-features"="+sme" {
  %r = getelementptr <vscale x 4 x i32>, ptr %p, i64 1
  ret ptr %r
}

; CHECK-LABEL: define {{.*}}@plain_caller(
; CHECK: ret i1 %s{{$}}
define i1 @plain_caller(ptr %p) "target-features"="+sve,+sme" {
  %a = call ptr @next(ptr %p) "aarch64_pstate_sm_enabled"
  %b = getelementptr <vscale x 4 x i32>, ptr %p, i64 1
  %s = icmp eq ptr %a, %b
  ret i1 %s
}
