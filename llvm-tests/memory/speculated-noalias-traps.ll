; A speculated load may break `noalias`. It is then no access, and its value is of no use.
; GUARDS: noalias-in-callee relies-on-noalias
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

@cur = global i32 0
@limit = global i32 0

define internal i32 @peeks_or_sets(ptr noalias %out, i1 %peek, i1 %set) {
entry:
  %spec = load i32, ptr @cur
  br i1 %set, label %sets, label %done
sets:
  store i32 5, ptr @cur
  br label %done
done:
  store i32 2, ptr %out
  %r = select i1 %peek, i32 %spec, i32 0
  ret i32 %r
}

; CHECK-LABEL: define {{.*}}@is_no_access(
; CHECK: ret i32 %v{{$}}
define i32 @is_no_access(i1 %peek, i1 %set) {
  store i32 5, ptr @cur
  call i32 @peeks_or_sets(ptr @cur, i1 %peek, i1 %set)
  %v = load i32, ptr @cur
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@leads_no_other_cell(
; CHECK: add i32 %r, %v{{$}}
define internal i32 @leads_no_other_cell(ptr noalias %out, i1 %peek) {
  store i32 2, ptr %out
  %spec = load i32, ptr @cur
  %r = select i1 %peek, i32 %spec, i32 0
  %v = load i32, ptr @limit
  %sum = add i32 %r, %v
  ret i32 %sum
}

define i32 @sets_both(ptr %out, i1 %peek, i32 %x) {
  store i32 %x, ptr @cur
  store i32 %x, ptr @limit
  %r = call i32 @leads_no_other_cell(ptr %out, i1 %peek)
  ret i32 %r
}
