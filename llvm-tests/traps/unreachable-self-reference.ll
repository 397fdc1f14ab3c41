; RUN: %opt -passes=herbrand-eq -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; Tempting: everything is equal in dead code, so %v == %z; wrong because dead values reach no live use, and following their operands never ends.
target triple = "x86_64-pc-linux-gnu"

; The pass must terminate, and the result must come from the live input.
; CHECK-LABEL: define {{.*}}@test(
; CHECK: ret i32 {{%x|%v}}
define i32 @test(i32 %x, i1 %c, ptr %out) {
entry:
  br label %join
dead:
  %z = add i32 %z, 1
  %w = add i32 %z, 1
  %s = select i1 %c, i32 %s, i32 %s
  %m = xor i32 %k, %w
  %k = xor i32 %m, %s
  %p = getelementptr i8, ptr %p, i32 %k
  store ptr %p, ptr %out
  br i1 %c, label %dead, label %join
orphan:
  %o = add i32 %o, %z
  br label %join
join:
  %v = phi i32 [ %x, %entry ], [ %z, %dead ], [ %o, %orphan ]
  ret i32 %v
}
