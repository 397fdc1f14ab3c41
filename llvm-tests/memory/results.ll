; Cells behind the pointer that a callee returns.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s

declare noalias ptr @allocate()
declare i32 @personality(...)

define internal ptr @create(i32 %n) {
  %p = call ptr @allocate()
  %field = getelementptr i8, ptr %p, i64 8
  store i32 %n, ptr %field
  ret ptr %p
}

; CHECK-LABEL: define {{.*}}@constructor(
; CHECK: ret i32 %n{{$}}
define i32 @constructor(i32 %n) {
  %p = call nonnull ptr @create(i32 %n)
  %field = getelementptr i8, ptr %p, i64 8
  %v = load i32, ptr %field
  ret i32 %v
}

define internal noalias ptr @create_past_header(i32 %n) {
  %p = call ptr @create(i32 %n)
  %body = getelementptr i8, ptr %p, i64 16
  ret ptr %body
}

; CHECK-LABEL: define {{.*}}@before_a_noalias_result(
; CHECK: ret i32 %n{{$}}
define i32 @before_a_noalias_result(i32 %n) {
  %p = call ptr @create_past_header(i32 %n)
  %field = getelementptr i8, ptr %p, i64 -8
  %v = load i32, ptr %field
  ret i32 %v
}

define internal ptr @second(ptr %p) {
  %q = getelementptr i8, ptr %p, i64 4
  ret ptr %q
}

; CHECK-LABEL: define {{.*}}@points_into_an_argument(
; CHECK: ret i32 %x{{$}}
define i32 @points_into_an_argument(ptr %p, i32 %x) {
  %p4 = getelementptr i8, ptr %p, i64 4
  store i32 %x, ptr %p4
  %q = call ptr @second(ptr %p)
  %v = load i32, ptr %q
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@invoked(
; CHECK: ret i32 %n{{$}}
define i32 @invoked(i32 %n) personality ptr @personality {
  %p = invoke ptr @create(i32 %n) to label %returned unwind label %threw
returned:
  %field = getelementptr i8, ptr %p, i64 8
  %v = load i32, ptr %field
  ret i32 %v
threw:
  %exception = landingpad { ptr, i32 } cleanup
  resume { ptr, i32 } %exception
}
