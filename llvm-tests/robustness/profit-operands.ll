; The profit rule looks at the operands of what it replaces, which need not be instructions.
; RUN: %opt -passes=herbrand-eq -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

@array = global [4 x i32] zeroinitializer
@kept = global double 0.0

define internal void @tick() {
  ret void
}

; CHECK-LABEL: define {{.*}}@constant_address_used_once(
; CHECK: ret i32 0
define i32 @constant_address_used_once(double %spilled) {
  call void @llvm.memset.p0.i64(ptr @array, i8 0, i64 16, i1 false)
  call void @tick()
  store double %spilled, ptr @kept
  %v = load i32, ptr getelementptr (i8, ptr @array, i64 12)
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@phi_without_operands(
; CHECK: ret i32 3
define i32 @phi_without_operands() {
entry:
  br label %join
unreachable:
  %empty = phi i32
  br label %join
join:
  %p = phi i32 [ %empty, %unreachable ], [ 3, %entry ]
  ret i32 %p
}
