; Tempting: %second has `noundef`, hence no caveat, so %first has none once they are merged. False: both have the same `range`, so it stays on %first, which then replaces %third.
; GUARDS: twin-call-keeps-attributes
; RUN: env HERBRAND_OPTIONS=profit %opt -passes='herbrand-eq,function(instsimplify)' %s | clang -w -x ir - -o %t && %t
; RUN: env HERBRAND_OPTIONS=no-profit %opt -passes='herbrand-eq,function(instsimplify)' %s | clang -w -x ir - -o %t && %t

declare i32 @llvm.ctpop.i32(i32)
@input = global i32 255
@sink = global i32 0

define i32 @count(i32 %x, i1 %small) noinline {
entry:
  %first = call range(i32 0, 4) i32 @llvm.ctpop.i32(i32 %x)
  br i1 %small, label %few, label %many
few:
  %second = call noundef range(i32 0, 4) i32 @llvm.ctpop.i32(i32 %x)
  %sum = add i32 %first, %second
  ret i32 %sum
many:
  %third = call i32 @llvm.ctpop.i32(i32 %x)
  %big = icmp ugt i32 %third, 3
  %r = zext i1 %big to i32
  ret i32 %r
}

define i32 @main() {
  %x = load volatile i32, ptr @input
  %r = call i32 @count(i32 %x, i1 false)
  %bad = xor i32 %r, 1
  ret i32 %bad
}
