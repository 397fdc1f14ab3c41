; A speculated load may be of memory that has been freed.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

@last = global i64 0
@source = global i64 0
declare void @free(ptr)

define internal void @sets_both(ptr dereferenceable(16) %p) {
  %x = load volatile i64, ptr @source
  store i64 %x, ptr @last
  store i64 %x, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@leads_no_other_cell(
; CHECK: add i64 %r, %v{{$}}
define i64 @leads_no_other_cell(ptr dereferenceable(16) %p, i1 %keep) {
entry:
  call void @sets_both(ptr %p)
  br i1 %keep, label %done, label %drop
drop:
  call void @free(ptr %p)
  br label %done
done:
  %spec = load i64, ptr %p
  %r = select i1 %keep, i64 %spec, i64 0
  %v = load i64, ptr @last
  %sum = add i64 %r, %v
  ret i64 %sum
}

; The same load leads once it is known not to be speculated.
; CHECK-LABEL: define {{.*}}@defined_load_leads(
; CHECK: add i64 %real, %real{{$}}
define i64 @defined_load_leads(ptr dereferenceable(16) %p, ptr %other) {
  call void @sets_both(ptr %p)
  call void @free(ptr %other)
  %real = load i64, ptr %p, !noundef !{}
  %v = load i64, ptr @last
  %sum = add i64 %real, %v
  ret i64 %sum
}
