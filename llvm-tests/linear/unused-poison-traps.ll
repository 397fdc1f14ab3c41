; Two values that each equal a third "unless it is poison" are equal only where the third is used.
; %a is the `or` of two numbers, %c their sum, and %b their `or disjoint`, which equals both.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

; The result is `%a + %n` on both sides, but only the general side uses %b.
define internal i32 @join(i32 %a, i32 %b, i32 %n) {
  %high = mul i32 %b, 65536
  %beyond = mul i32 %high, 65536
  %sum = add i32 %a, %n
  %general = add i32 %sum, %beyond
  %is_empty = icmp eq i32 %n, 0
  %join = select i1 %is_empty, i32 %a, i32 %general
  ret i32 %join
}

define internal i32 @merge(i32 %x, i32 %y) {
  %bits = or disjoint i32 %x, %y
  ret i32 %bits
}

; CHECK-LABEL: define {{.*}}@unused_on_a_shortcut(
; CHECK: ret i1 %equal
define internal i1 @unused_on_a_shortcut(i32 %p, i32 %q, i32 %s, i32 %x, i32 %y, i32 %n, i1 %again) {
entry:
  br i1 %again, label %recur, label %test
recur:
  %or = or i32 %x, %y
  %disjoint = call i32 @merge(i32 %x, i32 %y)
  %sum = add i32 %x, %y
  %inner = call i1 @unused_on_a_shortcut(i32 %or, i32 %disjoint, i32 %sum, i32 %x, i32 %y, i32 %n, i1 false)
  ret i1 %inner
test:
  %c = udiv i32 %s, 3
  %b = udiv i32 %q, 3
  %a = udiv i32 %p, 3
  %r = call i32 @join(i32 %a, i32 %b, i32 %n)
  %expected = add i32 %c, %n
  %equal = icmp eq i32 %r, %expected
  ret i1 %equal
}

; The three start out equal, so that their fingerprints agree.
define i1 @starts(i32 %x, i32 %y, i32 %n, i1 %again) {
  %answer = call i1 @unused_on_a_shortcut(i32 %x, i32 %x, i32 %x, i32 %x, i32 %y, i32 %n, i1 %again)
  ret i1 %answer
}
