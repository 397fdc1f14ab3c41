; An indirect call is resolved only where all of its targets are certain.
; GUARDS: target-signature target-of-open-parameter volatile-target target-in-initializer
; GUARDS: table-is-constant
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s

@g = global i32 0
@other = global i32 0
@table = internal constant [2 x ptr] [ptr @harmless, ptr @also_harmless]
@mixed = internal constant [2 x ptr] [ptr @harmless, ptr @writes]
@variable = global [2 x ptr] [ptr @harmless, ptr @also_harmless]
@hook = internal global ptr @harmless
@starts_badly = internal global ptr @writes
@set_badly = internal global ptr @harmless
@exported_hook = global ptr @harmless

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

define void @set_hooks(ptr %f) {
  store ptr @also_harmless, ptr @hook
  store ptr @harmless, ptr @starts_badly
  store ptr %f, ptr @set_badly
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
define i32 @constant_table(i64 %i) {
  %entry = getelementptr inbounds ptr, ptr @table, i64 %i
  %f = load ptr, ptr %entry
  store i32 1, ptr @g
  call void %f()
  %v = load i32, ptr @g
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@private_hook(
; CHECK: ret i32 1{{$}}
define i32 @private_hook() {
  %f = load ptr, ptr @hook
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
define i32 @one_entry_writes(i64 %i) {
  %entry = getelementptr inbounds ptr, ptr @mixed, i64 %i
  %f = load ptr, ptr %entry
  store i32 1, ptr @g
  call void %f()
  %v = load i32, ptr @g
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@table_can_change(
; CHECK: ret i32 %v{{$}}
define i32 @table_can_change(i64 %i) {
  %entry = getelementptr inbounds ptr, ptr @variable, i64 %i
  %f = load ptr, ptr %entry
  store i32 1, ptr @g
  call void %f()
  %v = load i32, ptr @g
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@initialiser_writes(
; CHECK: ret i32 %v{{$}}
define i32 @initialiser_writes() {
  %f = load ptr, ptr @starts_badly
  store i32 1, ptr @g
  call void %f()
  %v = load i32, ptr @g
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@unknown_pointer_is_stored(
; CHECK: ret i32 %v{{$}}
define i32 @unknown_pointer_is_stored() {
  %f = load ptr, ptr @set_badly
  store i32 1, ptr @g
  call void %f()
  %v = load i32, ptr @g
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@hook_is_exported(
; CHECK: ret i32 %v{{$}}
define i32 @hook_is_exported() {
  %f = load ptr, ptr @exported_hook
  store i32 1, ptr @g
  call void %f()
  %v = load i32, ptr @g
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@volatile_table(
; CHECK: ret i32 %v{{$}}
define i32 @volatile_table(i64 %i) {
  %entry = getelementptr inbounds ptr, ptr @table, i64 %i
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
