; Each run has a checker of its own, since the passes between two may change its signature.
; RUN: %opt -passes='herbrand-eq<verify;no-profit>,ipsccp,deadargelim,globalopt,herbrand-eq<verify;no-profit>' %s | clang -w -x ir - -o %t
; RUN: %t

define internal i32 @id(i32 %x) noinline { ret i32 %x }
define i32 @main(i32 noundef %n) {
  %r = call i32 @id(i32 %n)
  %s = sub i32 %r, 1
  ret i32 %s
}
