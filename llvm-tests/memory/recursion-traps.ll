; Writes that reach a parameter only after several trips round a recursion. A cell behind it must be
; loaded again, and one behind a parameter that no trip writes need not.
; GUARDS: touches-of-same-visit touches-of-every-callee
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s

declare i1 @more() memory(inaccessiblemem: readwrite) nosync nocallback

define internal void @rotate(ptr %a, ptr %b, ptr %c, ptr %spared, i32 %n) {
  store i32 %n, ptr %a
  %again = call i1 @more()
  br i1 %again, label %deeper, label %done
deeper:
  call void @rotate(ptr %b, ptr %c, ptr %a, ptr %spared, i32 %n)
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@third_trip(
; CHECK: %sum = add i32 %v, 2{{$}}
define i32 @third_trip(ptr noalias %a, ptr noalias %b, ptr noalias %c, ptr noalias %spared, i32 %n) {
  store i32 1, ptr %c
  store i32 2, ptr %spared
  call void @rotate(ptr %a, ptr %b, ptr %c, ptr %spared, i32 %n)
  %v = load i32, ptr %c
  %w = load i32, ptr %spared
  %sum = add i32 %v, %w
  ret i32 %sum
}

define internal void @quiet(ptr %a, ptr %b, ptr %spared) {
  ret void
}

define internal void @swap(ptr %a, ptr %b, ptr %spared) {
  store i32 0, ptr %a
  call void @choose(ptr %b, ptr %a, ptr %spared)
  ret void
}

define internal void @also_quiet(ptr %a, ptr %b, ptr %spared) {
  ret void
}

; The only target that is part of the recursion is neither the first nor the last.
define internal void @choose(ptr %a, ptr %b, ptr %spared) {
  %first = call i1 @more()
  %second = call i1 @more()
  %other = select i1 %second, ptr @swap, ptr @also_quiet
  %target = select i1 %first, ptr @quiet, ptr %other
  call void %target(ptr %a, ptr %b, ptr %spared)
  ret void
}

; CHECK-LABEL: define {{.*}}@second_trip_through_a_pointer(
; CHECK: %sum = add i32 %v, 2{{$}}
define i32 @second_trip_through_a_pointer(ptr noalias %a, ptr noalias %b, ptr noalias %spared) {
  store i32 1, ptr %b
  store i32 2, ptr %spared
  call void @choose(ptr %a, ptr %b, ptr %spared)
  %v = load i32, ptr %b
  %w = load i32, ptr %spared
  %sum = add i32 %v, %w
  ret i32 %sum
}
