; A sum is read at the widths that its terms really have.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

declare void @use(i1)

define internal i32 @compares(i64 %x, i32 %y, i32 %z) noinline {
  %m = mul i32 %y, %z
  %w = zext i32 %m to i64
  %e = icmp eq i64 %x, %w
  call void @use(i1 %e)
  %r = add i32 %y, 1
  ret i32 %r
}

; The proof in the callee splits the wide select into selects of %a and %b, which stay narrow.
; CHECK-LABEL: define {{.*}}@beside_an_auxiliary_select(
; CHECK: ret i1 %same
define i1 @beside_an_auxiliary_select(i1 %c, i32 %a, i32 %b, i32 %a2, i32 %b2, i32 %k) {
  %m1 = mul i32 %a, %b
  %m2 = mul i32 %a2, %b2
  %w1 = zext i32 %m1 to i64
  %w2 = zext i32 %m2 to i64
  %x = select i1 %c, i64 %w1, i64 %w2
  %y = select i1 %c, i32 %a, i32 %a2
  %z = select i1 %c, i32 %b, i32 %b2
  %r = call i32 @compares(i64 %x, i32 %y, i32 %z)
  %t = icmp ult i32 %r, %k
  call void @use(i1 %t)
  %s = sext i32 %a to i64
  %u = zext i32 %a to i64
  %same = icmp eq i64 %s, %u
  ret i1 %same
}

; An index is sign-extended, so true is -1.
; CHECK-LABEL: define {{.*}}@index_of_one_bit(
; CHECK-NOT: ret i1 true
define i1 @index_of_one_bit(ptr %p, i1 %back) {
entry:
  br i1 %back, label %then, label %else
then:
  %before = getelementptr i8, ptr %p, i1 %back
  %after = getelementptr i8, ptr %p, i64 1
  %same = icmp eq ptr %before, %after
  ret i1 %same
else:
  ret i1 false
}
