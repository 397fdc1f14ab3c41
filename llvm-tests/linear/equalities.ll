; Linear equalities across loops, calls and recursion. `paper` and `no-linear` prove none of them.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s
; RUN: %opt -passes='herbrand-eq<no-profit;no-linear>' -S %s | FileCheck %s --check-prefix=OFF
; RUN: %opt -passes='herbrand-eq<no-profit;paper>' -S %s | FileCheck %s --check-prefix=OFF
; RUN: %opt -passes=herbrand-eq -pass-remarks=herbrand-eq -disable-output %s 2>&1 | FileCheck %s --check-prefix=REMARK
; OFF-NOT: ret i1 {{true|false}}
; REMARK: by arithmetic, {{.*}}%after{{.*}} minus {{.*}}%x is 3; {{.*}}adds_three
target datalayout = "e-p:64:64-i64:64"

declare i1 @coin()
declare i64 @any()
declare void @use(...)

define internal i32 @adds_three(i32 %x) {
entry:
  %c = call i1 @coin()
  br i1 %c, label %deeper, label %done
deeper:
  %up = add nsw i32 %x, 5
  %inner = call i32 @adds_three(i32 %up)
  %down = sub nuw i32 %inner, 5
  ret i32 %down
done:
  %sum = add i32 %x, 3
  ret i32 %sum
}

; CHECK-LABEL: define {{.*}}@constant_difference(
; CHECK: ret i1 false
define i1 @constant_difference(i32 %x) {
  %after = call i32 @adds_three(i32 %x)
  %same = icmp eq i32 %after, %x
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@unequal(
; CHECK: ret i1 true
define i1 @unequal(i32 %x) {
  %after = call i32 @adds_three(i32 %x)
  %differ = icmp ne i32 %x, %after
  ret i1 %differ
}

; CHECK-LABEL: define {{.*}}@ordering_of_equal_values(
; CHECK: ret i1 false
define i1 @ordering_of_equal_values(i32 %x) {
  %after = call i32 @adds_three(i32 %x)
  %back = add i32 %after, -3
  %less = icmp slt i32 %back, %x
  ret i1 %less
}

; CHECK-LABEL: define {{.*}}@constant(
; CHECK: ret i32 -3
define i32 @constant(i32 %x) {
  %after = call i32 @adds_three(i32 %x)
  %difference = sub i32 %x, %after
  ret i32 %difference
}

; %b is 2 * %a + 1 only because both wrap, and 6 has no inverse.
; CHECK-LABEL: define {{.*}}@even_factors(
; CHECK: ret i1 true
define i1 @even_factors(i4 %x) {
entry:
  %twice = shl i4 %x, 1
  %first = or disjoint i4 %twice, 1
  br label %loop
loop:
  %a = phi i4 [ %x, %entry ], [ %a.next, %loop ]
  %b = phi i4 [ %first, %entry ], [ %b.next, %loop ]
  %a.scaled = mul i4 %a, 6
  %a.next = xor i4 %a.scaled, -8
  %b.scaled = mul i4 %b, -2
  %b.next = add i4 %b.scaled, 3
  %c = call i1 @coin()
  br i1 %c, label %loop, label %done
done:
  %negated = xor i4 %a, -1
  %scaled = mul i4 %negated, -2
  %expected = add i4 %scaled, -1
  %same = icmp eq i4 %expected, %b
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@cursor_and_length(
; CHECK: ret i1 true
define i1 @cursor_and_length(ptr %begin, i64 %count) {
entry:
  %end = getelementptr inbounds i32, ptr %begin, i64 %count
  br label %loop
loop:
  %cursor = phi ptr [ %begin, %entry ], [ %cursor.next, %loop ]
  %left = phi i64 [ %count, %entry ], [ %left.next, %loop ]
  %taken = call i64 @any()
  %cursor.next = getelementptr [2 x i16], ptr %cursor, i64 %taken, i64 0
  %left.next = sub i64 %left, %taken
  %c = call i1 @coin()
  br i1 %c, label %loop, label %done
done:
  %reached = getelementptr float, ptr %cursor, i64 %left
  %same = icmp eq ptr %reached, %end
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@same_size(
; CHECK: ret i1 true
define internal i1 @same_size(ptr %a, ptr %a.end, ptr %b, ptr %b.end) {
  %a0 = ptrtoint ptr %a to i64
  %a1 = ptrtoint ptr %a.end to i64
  %b0 = ptrtoint ptr %b to i64
  %b1 = ptrtoint ptr %b.end to i64
  %a.bytes = sub i64 %a1, %a0
  %b.bytes = sub i64 %b1, %b0
  %a.size = ashr exact i64 %a.bytes, 3
  %b.size = ashr exact i64 %b.bytes, 3
  %same = icmp eq i64 %a.size, %b.size
  ret i1 %same
}

define i1 @builds_two_vectors(ptr %a, ptr %b, i64 %count) {
  %a.end = getelementptr double, ptr %a, i64 %count
  %bytes = shl i64 %count, 3
  %b.end = getelementptr i8, ptr %b, i64 %bytes
  %same = call i1 @same_size(ptr %a, ptr %a.end, ptr %b, ptr %b.end)
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@exact_shift_undone(
; CHECK: ret i1 true
define i1 @exact_shift_undone(ptr %begin, i64 %bytes) {
  %size = ashr exact i64 %bytes, 3
  %by_size = getelementptr double, ptr %begin, i64 %size
  %by_bytes = getelementptr i8, ptr %begin, i64 %bytes
  %same = icmp eq ptr %by_size, %by_bytes
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@fields_of_a_struct(
; CHECK: ret i1 true
define i1 @fields_of_a_struct(ptr %p, i64 %i) {
  %first = getelementptr { i32, i32 }, ptr %p, i64 %i, i32 0
  %second = getelementptr { i32, i32 }, ptr %p, i64 %i, i32 1
  %next = getelementptr i8, ptr %first, i32 4
  %same = icmp eq ptr %next, %second
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@constant_extended_with_zeros(
; CHECK: ret i16 255
define i16 @constant_extended_with_zeros(i16 %x) {
  %wide = zext i8 -1 to i16
  %sum = add i16 %x, %wide
  %difference = sub i16 %sum, %x
  ret i16 %difference
}

; The products are equal because their operands are, and the other way round in the next iteration.
; CHECK-LABEL: define {{.*}}@kinds_feed_each_other(
; CHECK: ret i1 false
define i1 @kinds_feed_each_other(i32 %x, i32 %k) {
entry:
  %first = add i32 %x, 7
  br label %loop
loop:
  %a = phi i32 [ %x, %entry ], [ %a.next, %loop ]
  %b = phi i32 [ %first, %entry ], [ %b.next, %loop ]
  %a.next = mul i32 %a, %k
  %b.back = sub i32 %b, 7
  %b.mixed = mul i32 %k, %b.back
  %b.next = add i32 %b.mixed, 7
  %c = call i1 @coin()
  br i1 %c, label %loop, label %done
done:
  %same = icmp eq i32 %a, %b
  ret i1 %same
}

define internal i32 @squares(i32 %x) {
  %square = mul i32 %x, %x
  ret i32 %square
}

; CHECK-LABEL: define {{.*}}@equal_terms_are_one_variable(
; CHECK: ret i1 false
define i1 @equal_terms_are_one_variable(i32 %x) {
  %called = call i32 @squares(i32 %x)
  %own = mul nsw i32 %x, %x
  %next = add i32 %own, 1
  %same = icmp eq i32 %next, %called
  ret i1 %same
}
