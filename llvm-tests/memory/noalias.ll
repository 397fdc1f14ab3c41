; A parameter gets `noalias` if it is the only way to its object.
; GUARDS: exclusive-own-object exclusive-other-argument exclusive-uncaptured
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

@a = global i32 0
@b = global i32 0
@slot = global ptr null

; CHECK: define {{.*}}@own_local(ptr noalias {{(nocapture|captures\(none\))}} %p,
define internal void @own_local(ptr nocapture %p, ptr nocapture %q, i1 %c) {
entry:
  br label %loop
loop:
  %v = load i32, ptr %p
  store i32 %v, ptr %q
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK: define {{.*}}@handed_on(ptr noalias {{(nocapture|captures\(none\))}} %p,
define internal void @handed_on(ptr nocapture %p, ptr nocapture %q, i1 %c) {
entry:
  br label %loop
loop:
  %v = load i32, ptr %p
  store i32 %v, ptr %q
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK: define {{.*}}@a_global(ptr {{(nocapture|captures\(none\))}} %p,
define internal void @a_global(ptr nocapture %p, ptr nocapture %q, i1 %c) {
entry:
  br label %loop
loop:
  %v = load i32, ptr %p
  store i32 %v, ptr %q
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK: define {{.*}}@escaped(ptr {{(nocapture|captures\(none\))}} %p,
define internal void @escaped(ptr nocapture %p, ptr nocapture %q, i1 %c) {
entry:
  br label %loop
loop:
  %v = load i32, ptr %p
  store i32 %v, ptr %q
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK: define {{.*}}@derived(ptr {{(nocapture|captures\(none\))}} %p,
define internal void @derived(ptr nocapture %p, ptr nocapture %q, i1 %c) {
entry:
  br label %loop
loop:
  %v = load i32, ptr %p
  store i32 %v, ptr %q
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK: define {{.*}}@from_outside(ptr {{(nocapture|captures\(none\))}} %p,
define internal void @from_outside(ptr nocapture %p, ptr nocapture %q, i1 %c) {
entry:
  br label %loop
loop:
  %v = load i32, ptr %p
  store i32 %v, ptr %q
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK: define {{.*}}@loaded(ptr {{(nocapture|captures\(none\))}} %p,
define internal void @loaded(ptr nocapture %p, ptr nocapture %q, i1 %c) {
entry:
  br label %loop
loop:
  %v = load i32, ptr %p
  store i32 %v, ptr %q
  br i1 %c, label %loop, label %done
done:
  ret void
}

define internal void @hands_on(ptr nocapture %p, ptr %q, i1 %c) {
  call void @handed_on(ptr %p, ptr %q, i1 %c)
  ret void
}

define void @caller(ptr %unknown, ptr nocapture %other, i1 %c) {
  %local = alloca i32
  %shown = alloca i32
  call void @own_local(ptr %local, ptr %unknown, i1 %c)
  call void @hands_on(ptr %local, ptr %unknown, i1 %c)
  call void @a_global(ptr @a, ptr @b, i1 %c)
  call void @a_global(ptr @b, ptr @a, i1 %c)
  store ptr %shown, ptr @slot
  %found = load volatile ptr, ptr @slot
  call void @escaped(ptr %shown, ptr %found, i1 %c)
  %either = select i1 %c, ptr %local, ptr %unknown
  call void @derived(ptr %local, ptr %either, i1 %c)
  call void @from_outside(ptr %other, ptr %unknown, i1 %c)
  %anywhere = load volatile ptr, ptr @slot
  call void @loaded(ptr %anywhere, ptr %unknown, i1 %c)
  ret void
}
