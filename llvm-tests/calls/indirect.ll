; An indirect call is resolved only where all of its targets are certain.
; GUARDS: target-signature target-of-open-parameter volatile-target table-is-constant
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s

@g = global i32 0
@other = global i32 0
@table = internal constant [2 x ptr] [ptr @harmless, ptr @also_harmless]
@mixed = internal constant [2 x ptr] [ptr @harmless, ptr @writes]
@variable = global [2 x ptr] [ptr @harmless, ptr @also_harmless]

define internal void @harmless() {
  store i32 1, ptr @other
  ret void
}

define internal void @also_harmless() {
  ret void
}

define internal void @writes() {
  store i32 2, ptr @g
  ret void
}

define weak void @replaceable() {
  ret void
}

; CHECK-LABEL: define {{.*}}@select(
; CHECK: ret i32 1{{$}}
define i32 @select(i1 %c) {
  %f = select i1 %c, ptr @harmless, ptr @also_harmless
  store i32 1, ptr @g
  call void %f()
  %v = load i32, ptr @g
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@constant_table(
; CHECK: ret i32 1{{$}}
define i32 @constant_table() {
  %entry = getelementptr inbounds ptr, ptr @table, i64 1
  %f = load ptr, ptr %entry
  store i32 1, ptr @g
  call void %f()
  %v = load i32, ptr @g
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@parameter(
; CHECK: ret i32 1{{$}}
define internal i32 @parameter(ptr %f) {
  store i32 1, ptr @g
  call void %f()
  %v = load i32, ptr @g
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@exported_parameter(
; CHECK: ret i32 %v{{$}}
define i32 @exported_parameter(ptr %f) {
  store i32 1, ptr @g
  call void %f()
  %v = load i32, ptr @g
  ret i32 %v
}

define void @callers() {
  call i32 @parameter(ptr @harmless)
  call i32 @parameter(ptr @also_harmless)
  call i32 @exported_parameter(ptr @harmless)
  ret void
}

; CHECK-LABEL: define {{.*}}@one_entry_writes(
; CHECK: ret i32 %v{{$}}
define i32 @one_entry_writes() {
  %entry = getelementptr inbounds ptr, ptr @mixed, i64 1
  %f = load ptr, ptr %entry
  store i32 1, ptr @g
  call void %f()
  %v = load i32, ptr @g
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@table_can_change(
; CHECK: ret i32 %v{{$}}
define i32 @table_can_change() {
  %entry = getelementptr inbounds ptr, ptr @variable, i64 1
  %f = load ptr, ptr %entry
  store i32 1, ptr @g
  call void %f()
  %v = load i32, ptr @g
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@volatile_table(
; CHECK: ret i32 %v{{$}}
define i32 @volatile_table() {
  %entry = getelementptr inbounds ptr, ptr @table, i64 1
  %f = load volatile ptr, ptr %entry
  store i32 1, ptr @g
  call void %f()
  %v = load i32, ptr @g
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@target_is_replaceable(
; CHECK: ret i32 %v{{$}}
define i32 @target_is_replaceable(i64 %i) {
  %c = icmp eq i64 %i, 0
  %f = select i1 %c, ptr @harmless, ptr @replaceable
  store i32 1, ptr @g
  call void %f()
  %v = load i32, ptr @g
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@target_has_another_type(
; CHECK: ret i32 %v{{$}}
define i32 @target_has_another_type(i64 %i) {
  %c = icmp eq i64 %i, 0
  %f = select i1 %c, ptr @harmless, ptr @takes_a_number
  store i32 1, ptr @g
  call void %f()
  %v = load i32, ptr @g
  ret i32 %v
}

define internal void @takes_a_number(i32 %x) {
  ret void
}
