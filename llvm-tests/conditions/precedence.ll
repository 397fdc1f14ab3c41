; A truth value that is decided becomes a constant, although another rewrite could take it too.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s
; RUN: %opt -passes='herbrand-eq<no-profit;no-conditions>' -S %s | FileCheck %s --check-prefix=OTHER

@mode = global i32 0
declare void @tick() memory(inaccessiblemem: readwrite) nosync nounwind willreturn
declare void @fail() noreturn

define i1 @is_ready(i32 %n) memory(read, inaccessiblemem: none) nounwind willreturn {
entry:
  %positive = icmp sgt i32 %n, 0
  br i1 %positive, label %done, label %slow
slow:
  %mode = load i32, ptr @mode
  %frozen = freeze i32 %mode
  %lenient = icmp eq i32 %frozen, 0
  br label %done
done:
  %ready = phi i1 [ true, %entry ], [ %lenient, %slow ]
  ret i1 %ready
}

; CHECK-LABEL: define {{.*}}@over_a_hoist(
; CHECK-NOT: @is_ready
; CHECK: br i1 true, label %next
; OTHER-LABEL: define {{.*}}@over_a_hoist(
; OTHER: @is_ready
; OTHER: {{^}}loop:
define void @over_a_hoist(i32 %n, i1 %again) {
entry:
  %positive = icmp sgt i32 %n, 0
  br i1 %positive, label %loop, label %done
loop:
  %ready = call i1 @is_ready(i32 %n)
  br i1 %ready, label %next, label %bad
next:
  call void @tick()
  br i1 %again, label %loop, label %done
bad:
  call void @fail()
  unreachable
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@over_a_repeat(
; CHECK: br i1 true, label %done
; OTHER-LABEL: define {{.*}}@over_a_repeat(
; OTHER: br i1 %first, label %done
define i1 @over_a_repeat(i32 %n) {
entry:
  %first = call i1 @is_ready(i32 %n)
  call void @tick()
  %positive = icmp sgt i32 %n, 0
  br i1 %positive, label %check, label %done
check:
  %second = call i1 @is_ready(i32 %n)
  br i1 %second, label %done, label %bad
bad:
  call void @fail()
  unreachable
done:
  ret i1 %first
}

; One part of a conjunction is decided on its own, and the other only with it.
; CHECK-LABEL: define {{.*}}@beside_a_decided_part(
; CHECK: br i1 true, label %second
; CHECK: br i1 true, label %done
; OTHER-LABEL: define {{.*}}@beside_a_decided_part(
; OTHER: br i1 %both
define void @beside_a_decided_part(i32 %n, i32 %m) {
entry:
  %n.positive = icmp sgt i32 %n, 0
  %m.positive = icmp sgt i32 %m, 0
  %positive = and i1 %n.positive, %m.positive
  br i1 %positive, label %first, label %done
first:
  %n.ready = call i1 @is_ready(i32 %n)
  br i1 %n.ready, label %second, label %bad
second:
  %m.ready = call i1 @is_ready(i32 %m)
  %both = and i1 %n.ready, %m.ready
  br i1 %both, label %done, label %bad
bad:
  call void @fail()
  unreachable
done:
  ret void
}

; %tested is true too, but the operand becomes the constant.
; CHECK-LABEL: define {{.*}}@over_an_equal_operand(
; CHECK: icmp ult i1 %other, true
; OTHER-LABEL: define {{.*}}@over_an_equal_operand(
; OTHER: icmp ult i1 %other, %y.small
define i1 @over_an_equal_operand(i32 noundef %x, i32 noundef %y, i1 noundef %tested, i1 %other) {
entry:
  br i1 %tested, label %first, label %out
first:
  %x.small = icmp ult i32 %x, 10
  br i1 %x.small, label %second, label %out
second:
  %same = icmp eq i32 %x, %y
  br i1 %same, label %third, label %out
third:
  %differ = icmp ne i1 %tested, %other
  %y.small = icmp ult i32 %y, 10
  %less = icmp ult i1 %other, %y.small
  %either = xor i1 %differ, %less
  ret i1 %either
out:
  ret i1 false
}
