; A cell is handed across a call only on demand. These need it although no load of the caller asks.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

@g = internal global i32 0
@h = internal global i32 0
declare void @unknown()
declare void @use(i1)

; Unknown code can call this, and so change both.
define void @set(i32 %x, i32 %y) {
  store i32 %x, ptr @g
  store i32 %y, ptr @h
  ret void
}

define internal void @copy() {
  %v = load i32, ptr @g
  store i32 %v, ptr @h
  ret void
}

; CHECK-LABEL: define {{.*}}@compare(
; CHECK: @use(i1 true)
define internal void @compare() {
  %a = load i32, ptr @g
  %b = load i32, ptr @h
  %same = icmp eq i32 %a, %b
  call void @use(i1 %same)
  ret void
}

; Only the callees read the value that the unknown call leaves.
define void @copied_after_unknown_code(i1 %c) {
  br i1 %c, label %disturb, label %join
disturb:
  call void @unknown()
  br label %join
join:
  call void @copy()
  call void @compare()
  ret void
}

define internal void @assign(ptr %a, ptr %b) {
  call void @llvm.memmove.p0.p0.i64(ptr %a, ptr %b, i64 8, i1 false)
  ret void
}

; The output for one cell needs the argument for another.
; CHECK-LABEL: define {{.*}}@assigned(
; CHECK: ret i64 2
define i64 @assigned() {
  %a = alloca i64
  %b = alloca i64
  store i64 2, ptr %b
  call void @assign(ptr %a, ptr %b)
  %v = load i64, ptr %a
  ret i64 %v
}

define internal void @maybe_spoil(ptr %p, i1 %c) {
  store i32 1, ptr %p
  br i1 %c, label %spoil, label %done
spoil:
  call void @unknown()
  br label %done
done:
  ret void
}

; The output is withdrawn after the first question. The call must still count as a write.
; CHECK-LABEL: define {{.*}}@after_a_withdrawn_output(
; CHECK: ret i32 %v
define internal i32 @after_a_withdrawn_output(ptr %p) {
  %v = load i32, ptr %p
  ret i32 %v
}

define i32 @asks_twice(ptr %p, i1 %c) {
  store i32 1, ptr %p
  call void @maybe_spoil(ptr %p, i1 %c)
  %first = load i32, ptr %p
  store i32 1, ptr %p
  call void @maybe_spoil(ptr %p, i1 %c)
  %second = call i32 @after_a_withdrawn_output(ptr %p)
  %sum = add i32 %first, %second
  ret i32 %sum
}

; A barrier on one path hides what the caller has stored.
; CHECK-LABEL: define {{.*}}@behind_a_barrier(
; CHECK: ret i32 %v
define internal i32 @behind_a_barrier(ptr %p, i1 %c) {
  br i1 %c, label %disturb, label %join
disturb:
  call void @unknown()
  br label %join
join:
  %v = load i32, ptr %p
  ret i32 %v
}

; One on another path does not.
; CHECK-LABEL: define {{.*}}@beside_a_barrier(
; CHECK: ret i32 7
define internal i32 @beside_a_barrier(ptr %p, i1 %c) {
  br i1 %c, label %disturb, label %read
disturb:
  call void @unknown()
  ret i32 0
read:
  %v = load i32, ptr %p
  ret i32 %v
}

define i32 @stores_seven(ptr %p, i1 %c) {
  store i32 7, ptr %p
  %a = call i32 @behind_a_barrier(ptr %p, i1 %c)
  store i32 7, ptr %p
  %b = call i32 @beside_a_barrier(ptr %p, i1 %c)
  %sum = add i32 %a, %b
  ret i32 %sum
}
