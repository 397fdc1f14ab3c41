; What alias analysis knows of a pointer holds only where that pointer is used.
; GUARDS: variable-per-pointer
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

@g = global i32 0

; %q is too large to be @g. Elsewhere %p may be @g.
; CHECK-LABEL: define {{.*}}@other_branch(
; CHECK: ret i32 %w{{$}}
define i32 @other_branch(ptr %p, ptr noalias %slot, i1 %c, i1 %big) {
entry:
  store ptr %p, ptr %slot
  br i1 %c, label %l, label %r
l:
  store i32 1, ptr %p
  store i32 7, ptr @g
  br label %j
r:
  store i32 2, ptr %p
  br label %j
j:
  br i1 %big, label %b, label %s
s:
  %w = load i32, ptr %p
  ret i32 %w
b:
  %q = load ptr, ptr %slot, !dereferenceable !0
  %v = load i32, ptr %q
  ret i32 %v
}

; %q is too far inside its object to be @g.
; CHECK-LABEL: define {{.*}}@inbounds_on_other_branch(
; CHECK: ret i32 %w{{$}}
define i32 @inbounds_on_other_branch(ptr %p, i1 %c, i1 %inside) {
entry:
  %a = getelementptr i8, ptr %p, i64 8
  br i1 %c, label %l, label %r
l:
  store i32 1, ptr %a
  store i32 7, ptr @g
  br label %j
r:
  store i32 2, ptr %a
  br label %j
j:
  br i1 %inside, label %b, label %s
s:
  %w = load i32, ptr %a
  ret i32 %w
b:
  %q = getelementptr inbounds i8, ptr %p, i64 8
  %v = load i32, ptr %q
  ret i32 %v
}

!0 = !{i64 64}
