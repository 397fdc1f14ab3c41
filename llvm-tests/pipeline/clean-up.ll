; At the end of a link without loop passes, only the functions that were given a constant are cleaned up.
; RUN: %opt -passes='herbrand-eq,function(herbrand-clean-up)' -S %s | FileCheck %s

@g = internal global i32 0
declare void @dead()

; CHECK-LABEL: define {{.*}}@given_a_constant(
; CHECK-NOT: @dead
define void @given_a_constant() {
  store i32 3, ptr @g
  %v = load i32, ptr @g
  %large = icmp ugt i32 %v, 5
  br i1 %large, label %never, label %done
never:
  call void @dead()
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@given_another_value(
; CHECK: call void @dead()
; CHECK: ret i32 %x
define i32 @given_another_value(i32 %x) {
  store i32 %x, ptr @g
  %v = load i32, ptr @g
  br i1 false, label %never, label %done
never:
  call void @dead()
  br label %done
done:
  ret i32 %v
}
