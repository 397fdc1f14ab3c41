; Tempting: @pick returns 2a - b, 3a - 2b or a, the third follows from the first two, and a = b = c unless b is poison. False: b is poison (`or disjoint`) on the path that returns a, which never uses b, and there a is not c.
; GUARDS: implied-without-poison
; RUN: env HERBRAND_OPTIONS=profit %opt -passes=herbrand-eq %s | clang -w -x ir - -o %t && %t
; RUN: env HERBRAND_OPTIONS=no-profit %opt -passes=herbrand-eq %s | clang -w -x ir - -o %t && %t

@three = global i32 3
@two = global i32 2

define internal i32 @pick(i32 %a, i32 %b, i32 %how) noinline {
entry:
  %is0 = icmp eq i32 %how, 0
  br i1 %is0, label %first, label %other
first:
  %a2 = mul i32 %a, 2
  %r1 = sub i32 %a2, %b
  ret i32 %r1
other:
  %is1 = icmp eq i32 %how, 1
  br i1 %is1, label %second, label %third
second:
  %a3 = mul i32 %a, 3
  %b2 = mul i32 %b, 2
  %r2 = sub i32 %a3, %b2
  ret i32 %r2
third:
  ret i32 %a
}

define internal i32 @merge(i32 %x, i32 %y) noinline {
  %bits = or disjoint i32 %x, %y
  ret i32 %bits
}

define internal i1 @same(i32 %p, i32 %q, i32 %s, i32 %x, i32 %y, i32 %how, i1 %again) noinline {
entry:
  br i1 %again, label %recur, label %test
recur:
  %or = or i32 %x, %y
  %disjoint = call i32 @merge(i32 %x, i32 %y)
  %sum = add i32 %x, %y
  %inner = call i1 @same(i32 %or, i32 %disjoint, i32 %sum, i32 %x, i32 %y, i32 %how, i1 false)
  ret i1 %inner
test:
  %c = udiv i32 %s, 3
  %b = udiv i32 %q, 3
  %a = udiv i32 %p, 3
  %r = call i32 @pick(i32 %a, i32 %b, i32 %how)
  %equal = icmp eq i32 %r, %c
  ret i1 %equal
}

define i32 @main() {
  %x = load volatile i32, ptr @three
  %y = load volatile i32, ptr @three
  %how = load volatile i32, ptr @two
  %again = icmp eq i32 %how, 2
  %equal = call i1 @same(i32 %x, i32 %x, i32 %x, i32 %x, i32 %y, i32 %how, i1 %again)
  %bad = zext i1 %equal to i32
  ret i32 %bad
}
