; The follow-up inlines no callee that does not fit, even where the program asks for it.
; GUARDS: follow-up-callee-fits
; RUN: %opt -passes='herbrand-eq,herbrand-follow-up<O2>' -S %s | FileCheck %s

target triple = "x86_64-unknown-linux-gnu"

@level = global i32 0

define void @set_level() noinline {
  store i32 3, ptr @level
  ret void
}

define internal i32 @shrinks() alwaysinline "target-features"="+avx2" {
  call void @set_level()
  %v = load i32, ptr @level
  %y = add i32 %v, 1
  ret i32 %y
}

; CHECK-LABEL: define {{.*}}@has_the_features(
; CHECK: ret i32 4
define i32 @has_the_features() "target-features"="+avx2" {
  %y = call i32 @shrinks()
  ret i32 %y
}

; CHECK-LABEL: define {{.*}}@lacks_them(
; CHECK-NEXT: call i32 @shrinks()
define i32 @lacks_them() {
  %y = call i32 @shrinks()
  ret i32 %y
}
