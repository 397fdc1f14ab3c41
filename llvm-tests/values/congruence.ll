; Operators with several varying operands, across phis, selects, calls and globals.
; GUARDS: commutative-operator
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s

declare i1 @more()
declare i32 @input()

; CHECK-LABEL: define {{.*}}@phi_of_operations(
; CHECK: ret i1 true
define i1 @phi_of_operations(i1 %c, i32 %a, i32 %b, i32 %d) {
entry:
  br i1 %c, label %left, label %right
left:
  %l = sub i32 %a, %b
  br label %join
right:
  %r = sub i32 %b, %d
  br label %join
join:
  %x = phi i32 [ %a, %left ], [ %b, %right ]
  %y = phi i32 [ %b, %left ], [ %d, %right ]
  %z = phi i32 [ %l, %left ], [ %r, %right ]
  %again = sub i32 %x, %y
  %same = icmp eq i32 %z, %again
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@select_of_operations(
; CHECK: ret i1 true
define i1 @select_of_operations(i1 %c, i32 %a, i32 %b) {
  %fa = mul i32 %a, 3
  %fb = mul i32 %b, 3
  %outer = select i1 %c, i32 %fa, i32 %fb
  %inner = select i1 %c, i32 %a, i32 %b
  %f = mul i32 %inner, 3
  %same = icmp eq i32 %outer, %f
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@selects_on_two_conditions(
; CHECK: ret i1 %same{{$}}
define i1 @selects_on_two_conditions(i1 %c, i1 %d, i32 %a, i32 %b) {
  %x = select i1 %c, i32 %a, i32 %b
  %y = select i1 %d, i32 %a, i32 %b
  %same = icmp eq i32 %x, %y
  ret i1 %same
}

define internal { i32, i32 } @step(i32 %x, i32 %y) {
  %k = call i32 @input()
  %x1 = xor i32 %x, %k
  %y1 = xor i32 %k, %y
  %half = insertvalue { i32, i32 } poison, i32 %x1, 0
  %pair = insertvalue { i32, i32 } %half, i32 %y1, 1
  ret { i32, i32 } %pair
}

; The callee also exchanges the operands of a commutative operator.
; CHECK-LABEL: define {{.*}}@across_calls(
; CHECK: ret i1 true
define i1 @across_calls(i32 %seed) {
entry:
  br label %loop
loop:
  %x = phi i32 [ %seed, %entry ], [ %x1, %loop ]
  %y = phi i32 [ %seed, %entry ], [ %y1, %loop ]
  %pair = call { i32, i32 } @step(i32 %x, i32 %y)
  %x1 = extractvalue { i32, i32 } %pair, 0
  %y1 = extractvalue { i32, i32 } %pair, 1
  %c = call i1 @more()
  br i1 %c, label %loop, label %done
done:
  %same = icmp eq i32 %x1, %y1
  ret i1 %same
}

@sum = internal global i32 0
@copy = internal global i32 0

define internal void @accumulate(i32 %k) {
  %s = load i32, ptr @sum
  %s1 = add i32 %s, %k
  store i32 %s1, ptr @sum
  %t = load i32, ptr @copy
  %t1 = add i32 %t, %k
  store i32 %t1, ptr @copy
  ret void
}

; CHECK-LABEL: define {{.*}}@across_globals(
; CHECK: ret i1 true
define i1 @across_globals(i32 %seed, i32 %a, i32 %b) {
  store i32 %seed, ptr @sum
  store i32 %seed, ptr @copy
  call void @accumulate(i32 %a)
  call void @accumulate(i32 %b)
  %s = load i32, ptr @sum
  %t = load i32, ptr @copy
  %same = icmp eq i32 %s, %t
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@commutative(
; CHECK: ret i32 %x{{$}}
define i32 @commutative(i32 %a, i32 %b) {
  %x = call i32 @llvm.umax.i32(i32 %a, i32 %b)
  %y = call i32 @llvm.umax.i32(i32 %b, i32 %a)
  ret i32 %y
}

; CHECK-LABEL: define {{.*}}@not_commutative(
; CHECK: ret i32 %y{{$}}
define i32 @not_commutative(i32 %a, i32 %b) {
  %x = sub i32 %a, %b
  %y = sub i32 %b, %a
  ret i32 %y
}

; CHECK-LABEL: define {{.*}}@ordered_comparison(
; CHECK: ret i1 %y{{$}}
define i1 @ordered_comparison(i32 %a, i32 %b) {
  %x = icmp slt i32 %a, %b
  %y = icmp slt i32 %b, %a
  ret i1 %y
}
