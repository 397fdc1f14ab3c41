; The linker decides what lies in a section, so its bounds and its members reach one another.
; GUARDS: sections-overlap section-is-not-private linker-symbol-origin
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

@first = internal global i32 0, section "set"
@second = internal global i32 0, section "set"
@elsewhere = external global i32
@plain = global i32 0
@other = global i32 0
@__start_set = external global i32
@table_begin = external global [0 x i32]
@symbol = external global i8

define internal void @clear(ptr %from, i64 %i) {
  %p = getelementptr i32, ptr %from, i64 %i
  store i32 0, ptr %p
  ret void
}

define internal void @clear_from_first(i64 %i) {
  %p = getelementptr i32, ptr @first, i64 %i
  store i32 0, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@neighbour(
; CHECK: ret i32 %v{{$}}
define i32 @neighbour(i64 %i, i1 %c) {
  store i32 5, ptr @second
  call void @clear_from_first(i64 %i)
  %v = load i32, ptr @second
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@start_symbol(
; CHECK: ret i32 %v{{$}}
define i32 @start_symbol(i64 %i, i1 %c) {
  store i32 5, ptr @elsewhere
  call void @clear(ptr @__start_set, i64 %i)
  %v = load i32, ptr @elsewhere
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@array_without_size(
; CHECK: ret i32 %v{{$}}
define i32 @array_without_size(i64 %i, i1 %c) {
  store i32 5, ptr @elsewhere
  call void @clear(ptr @table_begin, i64 %i)
  %v = load i32, ptr @elsewhere
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@single_char(
; CHECK: ret i32 %v{{$}}
define i32 @single_char(i64 %i, i1 %c) {
  store i32 5, ptr @elsewhere
  call void @clear(ptr @symbol, i64 %i)
  %v = load i32, ptr @elsewhere
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@either_of_two(
; CHECK: ret i32 %v{{$}}
define i32 @either_of_two(i64 %i, i1 %c) {
  store i32 5, ptr @second
  %from = select i1 %c, ptr @first, ptr @other
  call void @clear(ptr %from, i64 %i)
  %v = load i32, ptr @second
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@ordinary_globals(
; CHECK: ret i32 5{{$}}
define i32 @ordinary_globals(i64 %i, i1 %c) {
  store i32 5, ptr @plain
  call void @clear(ptr @other, i64 %i)
  %v = load i32, ptr @plain
  ret i32 %v
}

@found_by_its_section = internal global i32 0, section "shared"

; CHECK-LABEL: define {{.*}}@store_to_a_member(
; CHECK: store i32 %x, ptr @found_by_its_section
define i32 @store_to_a_member(i32 %x) {
  store i32 %x, ptr @found_by_its_section
  %v = load i32, ptr @found_by_its_section
  ret i32 %v
}
