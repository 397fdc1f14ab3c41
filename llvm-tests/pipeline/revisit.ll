; A later round examines what the follow-up has changed, its callers, and the callees that may learn
; from those. It lowers the other callees only for their summaries.
; DEFINE: %{rounds} = -passes='herbrand-eq,herbrand-follow-up<O2>,herbrand-eq<revisit;no-profit>'
; RUN: %opt %{rounds} -S %s | FileCheck %s

@level = global i32 0
@cell = global i32 0
@other = global i32 0

define void @set_level() noinline {
  store i32 3, ptr @level
  ret void
}

define void @tick() noinline {
  store i32 1, ptr @other
  ret void
}

; The first round holds this load back for its price, so it goes only where the second one looks.
; CHECK-LABEL: define {{.*}}@exported_callee(
; CHECK: ret i32 %v{{$}}
define i32 @exported_callee(i32 %x) noinline {
  store i32 %x, ptr @cell
  call void @tick()
  %v = load i32, ptr @cell
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@local_callee(
; CHECK: ret i32 %x{{$}}
define internal i32 @local_callee(i32 %x) noinline {
  store i32 %x, ptr @cell
  call void @tick()
  %v = load i32, ptr @cell
  ret i32 %v
}

define i32 @changed(i32 %x) noinline {
  call i32 @exported_callee(i32 %x)
  call i32 @local_callee(i32 %x)
  call void @set_level()
  %v = load i32, ptr @level
  %y = add i32 %v, 1
  ret i32 %y
}

; CHECK-LABEL: define {{.*}}@caller(
; CHECK: ret i32 %x{{$}}
define i32 @caller(i32 %x) {
  call i32 @changed(i32 %x)
  %v = call i32 @exported_callee(i32 %x)
  call void @tick()
  ret i32 %v
}
