; The result of an indirect call is known if all its targets return the same term.
; GUARDS: agreed-parameter agreed-fast-math agreed-operator agreed-annotation
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

define i32 @triple(i32 %x, i32 %y) {
  %r = mul i32 %x, 3
  ret i32 %r
}

define i32 @triple_too(i32 %x, i32 %y) {
  %r = mul i32 %x, 3
  ret i32 %r
}

define i32 @triple_second(i32 %x, i32 %y) {
  %r = mul i32 %y, 3
  ret i32 %r
}

define i32 @fivefold(i32 %x, i32 %y) {
  %r = mul i32 %x, 5
  ret i32 %r
}

define i32 @plus_three(i32 %x, i32 %y) {
  %r = add i32 %x, 3
  ret i32 %r
}

; CHECK-LABEL: define {{.*}}@agree(
; CHECK: ret i32 %expected{{$}}
define i32 @agree(i32 %x, i32 %y, i1 %c, ptr %out) {
  %expected = mul i32 %x, 3
  store i32 %expected, ptr %out
  %f = select i1 %c, ptr @triple, ptr @triple_too
  %r = call i32 %f(i32 %x, i32 %y)
  store i32 0, ptr %out
  ret i32 %r
}

; CHECK-LABEL: define {{.*}}@other_parameter(
; CHECK: ret i32 %r{{$}}
define i32 @other_parameter(i32 %x, i32 %y, i1 %c, ptr %out) {
  %expected = mul i32 %x, 3
  store i32 %expected, ptr %out
  %f = select i1 %c, ptr @triple, ptr @triple_second
  %r = call i32 %f(i32 %x, i32 %y)
  store i32 0, ptr %out
  ret i32 %r
}

; CHECK-LABEL: define {{.*}}@other_constant(
; CHECK: ret i32 %r{{$}}
define i32 @other_constant(i32 %x, i32 %y, i1 %c, ptr %out) {
  %expected = mul i32 %x, 3
  store i32 %expected, ptr %out
  %f = select i1 %c, ptr @triple, ptr @fivefold
  %r = call i32 %f(i32 %x, i32 %y)
  store i32 0, ptr %out
  ret i32 %r
}

; CHECK-LABEL: define {{.*}}@other_operator(
; CHECK: ret i32 %r{{$}}
define i32 @other_operator(i32 %x, i32 %y, i1 %c, ptr %out) {
  %expected = mul i32 %x, 3
  store i32 %expected, ptr %out
  %f = select i1 %c, ptr @triple, ptr @plus_three
  %r = call i32 %f(i32 %x, i32 %y)
  store i32 0, ptr %out
  ret i32 %r
}

; The call is poison outside its range, so it cannot stand in for the product.
; CHECK-LABEL: define {{.*}}@has_attributes(
; CHECK: ret i32 %product{{$}}
define i32 @has_attributes(i32 %x, i1 %c, ptr %out) {
  %f = select i1 %c, ptr @triple, ptr @triple_too
  %r = call range(i32 0, 9) i32 %f(i32 %x, i32 0)
  store i32 %r, ptr %out
  %product = mul i32 %x, 3
  ret i32 %product
}

define float @same(float %x) {
  ret float %x
}

define float @same_too(float %x) {
  ret float %x
}

; The flag lets the call change the sign of a zero.
; CHECK-LABEL: define {{.*}}@fast_math(
; CHECK: ret i1 %equal{{$}}
define i1 @fast_math(float %x, i1 %c) {
  %f = select i1 %c, ptr @same, ptr @same_too
  %r = call nsz float %f(float %x)
  %got = bitcast float %r to i32
  %passed = bitcast float %x to i32
  %equal = icmp eq i32 %got, %passed
  ret i1 %equal
}
