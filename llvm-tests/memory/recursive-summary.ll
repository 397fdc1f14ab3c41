; The recursive calls write more places than a summary lists, but the procedure's own store stays exact.
; RUN: %opt -passes=herbrand-eq -S %s | FileCheck %s

define internal void @fill(ptr %tree, ptr %last, i32 %n) {
entry:
  store i32 %n, ptr %tree
  %is_leaf = icmp eq i32 %n, 0
  br i1 %is_leaf, label %done, label %children
children:
  %less = sub i32 %n, 1
  %child4 = getelementptr inbounds i8, ptr %tree, i64 4
  call void @fill(ptr %child4, ptr %last, i32 %less)
  %child8 = getelementptr inbounds i8, ptr %tree, i64 8
  call void @fill(ptr %child8, ptr %last, i32 %less)
  %child16 = getelementptr inbounds i8, ptr %tree, i64 16
  call void @fill(ptr %child16, ptr %last, i32 %less)
  %child32 = getelementptr inbounds i8, ptr %tree, i64 32
  call void @fill(ptr %child32, ptr %last, i32 %less)
  %child64 = getelementptr inbounds i8, ptr %tree, i64 64
  call void @fill(ptr %child64, ptr %last, i32 %less)
  %child128 = getelementptr inbounds i8, ptr %tree, i64 128
  call void @fill(ptr %child128, ptr %last, i32 %less)
  %child256 = getelementptr inbounds i8, ptr %tree, i64 256
  call void @fill(ptr %child256, ptr %last, i32 %less)
  br label %done
done:
  store i32 %n, ptr %last
  ret void
}

; CHECK-LABEL: define {{.*}}@beside_the_store(
; CHECK: ret i32 5
define i32 @beside_the_store(ptr noalias %tree, i32 %n) {
  %pair = alloca [2 x i32]
  %second = getelementptr inbounds i8, ptr %pair, i64 4
  store i32 5, ptr %second
  call void @fill(ptr %tree, ptr %pair, i32 %n)
  %v = load i32, ptr %second
  ret i32 %v
}
