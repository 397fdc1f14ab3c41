; Writes that reach a cell although they do not name it. Each load must stay.
; GUARDS: vector-of-pointers memset-filling load-annotations cell-offset zeros-base
; GUARDS: noalias-on-entry zeros-cover local-and-unknown captured-object range-of-unknown-size
; GUARDS: write-through-argument same-private-global lent-argument varying-part-of-global
; GUARDS: callee-writes-by-pointer callee-writes-global touches-fixpoint varying-offset
; GUARDS: exact-holder byte-offset
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

@g = global i32 0
@slot = global ptr null
@array = internal global [4 x i32] zeroinitializer
declare void @unknown()
declare void @borrow(ptr nocapture)
declare void @keep(ptr)

; CHECK-LABEL: define {{.*}}@two_arguments(
; CHECK: ret i32 %v{{$}}
define i32 @two_arguments(ptr %p, ptr %q) {
  store i32 1, ptr %p
  store i32 2, ptr %q
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@partial(
; CHECK: ret i32 %v{{$}}
define i32 @partial(ptr %p) {
  store i32 1, ptr %p
  %q = getelementptr i8, ptr %p, i64 3
  store i16 2, ptr %q
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@other_offset(
; CHECK: ret i32 %v{{$}}
define i32 @other_offset(ptr %p) {
  %q = getelementptr i8, ptr %p, i64 4
  store i32 1, ptr %q
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@other_type(
; CHECK: ret i1 %same{{$}}
define i1 @other_type(ptr %p) {
  store i32 65536, ptr %p
  %low = load i16, ptr %p
  %a = uitofp i16 %low to float
  %b = uitofp i32 65536 to float
  %a.bits = bitcast float %a to i32
  %b.bits = bitcast float %b to i32
  %same = icmp eq i32 %a.bits, %b.bits
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@variable_index_in_private_global(
; CHECK: ret i32 %v{{$}}
define i32 @variable_index_in_private_global(i64 %i) {
  store i32 1, ptr @array
  %q = getelementptr i32, ptr @array, i64 %i
  store i32 2, ptr %q
  %v = load i32, ptr @array
  ret i32 %v
}

define internal void @set_element(i64 %i) {
  %q = getelementptr i32, ptr @array, i64 %i
  store i32 2, ptr %q
  ret void
}

; CHECK-LABEL: define {{.*}}@variable_index_in_callee(
; CHECK: ret i32 %v{{$}}
define i32 @variable_index_in_callee(i64 %i) {
  %last = getelementptr i32, ptr @array, i64 3
  store i32 1, ptr %last
  call void @set_element(i64 %i)
  %v = load i32, ptr %last
  ret i32 %v
}

define internal void @set_last() {
  store i32 2, ptr getelementptr (i32, ptr @array, i64 3)
  ret void
}

; CHECK-LABEL: define {{.*}}@variable_index_in_caller(
; CHECK: ret i32 %v{{$}}
define i32 @variable_index_in_caller(i64 %i) {
  %q = getelementptr i32, ptr @array, i64 %i
  store i32 1, ptr %q
  call void @set_last()
  %v = load i32, ptr %q
  ret i32 %v
}

define internal void @set_global() {
  store i32 2, ptr @g
  ret void
}

; CHECK-LABEL: define {{.*}}@argument_may_be_the_global(
; CHECK: ret i32 %v{{$}}
define i32 @argument_may_be_the_global(ptr %p) {
  store i32 1, ptr %p
  call void @set_global()
  %v = load i32, ptr %p
  ret i32 %v
}

define internal void @set(ptr %p) {
  store i32 2, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@global_may_be_the_argument(
; CHECK: ret i32 %v{{$}}
define i32 @global_may_be_the_argument(ptr %p) {
  store i32 1, ptr @g
  call void @set(ptr %p)
  %v = load i32, ptr @g
  ret i32 %v
}

define internal void @set_through_slot() {
  %p = load ptr, ptr @slot
  store i32 2, ptr %p
  ret void
}

define internal void @wraps_set_through_slot() {
  call void @set_through_slot()
  ret void
}

; CHECK-LABEL: define {{.*}}@captured_alloca(
; CHECK: ret i32 %v{{$}}
define i32 @captured_alloca() {
  %p = alloca i32
  call void @keep(ptr %p)
  store i32 1, ptr %p
  call void @wraps_set_through_slot()
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@lent_alloca(
; CHECK: ret i32 %v{{$}}
define i32 @lent_alloca() {
  %p = alloca i32
  store i32 1, ptr %p
  call void @borrow(ptr %p)
  %v = load i32, ptr %p
  ret i32 %v
}

define internal void @set_before(ptr %p, i64 %i) {
  %q = getelementptr i32, ptr %p, i64 %i
  store i32 2, ptr %q
  ret void
}

; CHECK-LABEL: define {{.*}}@callee_reaches_backwards(
; CHECK: ret i32 %v{{$}}
define i32 @callee_reaches_backwards(ptr %p, i64 %i) {
  store i32 1, ptr %p
  %q = getelementptr i8, ptr %p, i64 8
  call void @set_before(ptr %q, i64 %i)
  %v = load i32, ptr %p
  ret i32 %v
}

define internal void @fill(ptr %p, i32 %n) {
entry:
  store i32 %n, ptr %p
  %done = icmp eq i32 %n, 0
  br i1 %done, label %exit, label %more
more:
  %q = getelementptr i8, ptr %p, i64 4
  %m = sub i32 %n, 1
  call void @fill(ptr %q, i32 %m)
  br label %exit
exit:
  ret void
}

; CHECK-LABEL: define {{.*}}@recursion_advances_pointer(
; CHECK: ret i32 %v{{$}}
define i32 @recursion_advances_pointer(ptr %p, i32 %n) {
  %far = getelementptr i8, ptr %p, i64 4000
  store i32 1, ptr %far
  call void @fill(ptr %p, i32 %n)
  %v = load i32, ptr %far
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@memset_covers_half(
; CHECK: ret i32 %v{{$}}
define i32 @memset_covers_half(ptr %p) {
  call void @llvm.memset.p0.i64(ptr %p, i8 0, i64 2, i1 false)
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@memset_is_not_zero(
; CHECK: ret i32 %v{{$}}
define i32 @memset_is_not_zero(ptr %p) {
  call void @llvm.memset.p0.i64(ptr %p, i8 1, i64 4, i1 false)
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@memset_of_unknown_size(
; CHECK: ret i32 %v{{$}}
define i32 @memset_of_unknown_size(ptr %p, i64 %n) {
  store i32 1, ptr %p
  call void @llvm.memset.p0.i64(ptr %p, i8 0, i64 %n, i1 false)
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@memset_elsewhere(
; CHECK: ret i32 %v{{$}}
define i32 @memset_elsewhere(ptr %p, ptr %q) {
  store i32 1, ptr %p
  call void @llvm.memset.p0.i64(ptr %q, i8 0, i64 4, i1 false)
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@scatter(
; CHECK: ret i32 %v{{$}}
define i32 @scatter(ptr %p, <2 x ptr> %targets) {
  store i32 1, ptr %p
  call void @scatters(<2 x ptr> %targets)
  %v = load i32, ptr %p
  ret i32 %v
}
declare void @scatters(<2 x ptr>) nosync memory(argmem: write)

; CHECK-LABEL: define {{.*}}@scalable_store(
; CHECK: ret i32 %v{{$}}
define i32 @scalable_store(ptr %p) {
  %q = getelementptr i8, ptr %p, i64 64
  store i32 1, ptr %q
  store <vscale x 4 x i32> zeroinitializer, ptr %p
  %v = load i32, ptr %q
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@va_arg(
; CHECK: ret i32 %v{{$}}
define i32 @va_arg(ptr %list) {
  store i32 1, ptr %list
  va_arg ptr %list, i32
  %v = load i32, ptr %list
  ret i32 %v
}

define internal void @set_copy(ptr byval(i32) %p) {
  store i32 2, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@callee_stores_to_its_copy(
; CHECK: ret i32 %v{{$}}
define i32 @callee_stores_to_its_copy(ptr %p) {
  call void @set_copy(ptr byval(i32) %p)
  %v = load i32, ptr %p
  ret i32 %v
}

; Where %c is false the callee never touches @g by name, so %p may point to it.
define internal void @promises(ptr noalias %p, i1 %c) {
entry:
  br i1 %c, label %named, label %join
named:
  store i32 1, ptr @g
  br label %join
join:
  store i32 2, ptr %p
  ret void
}

; CHECK-LABEL: define {{.*}}@noalias_ends_with_the_call(
; CHECK: ret i32 %v{{$}}
define i32 @noalias_ends_with_the_call(ptr %p, i1 %c) {
  store i32 1, ptr @g
  call void @promises(ptr %p, i1 %c)
  %v = load i32, ptr @g
  ret i32 %v
}

; Each iteration has its own cell.
; CHECK-LABEL: define {{.*}}@base_changes_in_loop(
; CHECK: @keep(ptr %v)
define void @base_changes_in_loop(ptr %start, i1 %c) {
entry:
  store ptr null, ptr %start
  br label %loop
loop:
  %p = phi ptr [ %start, %entry ], [ %next, %loop ]
  %v = load ptr, ptr %p
  call void @keep(ptr %v) nosync memory(none)
  store ptr null, ptr %p
  %next = getelementptr i8, ptr %p, i64 8
  br i1 %c, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@one_caller_differs(
; CHECK: ret i32 %v{{$}}
define internal i32 @one_caller_differs(ptr %p) {
  %v = load i32, ptr %p
  ret i32 %v
}

define void @callers(ptr %p) {
  store i32 1, ptr %p
  call i32 @one_caller_differs(ptr %p)
  %q = getelementptr i8, ptr %p, i64 4
  call i32 @one_caller_differs(ptr %q)
  ret void
}

; CHECK-LABEL: define {{.*}}@earlier_load_may_be_poison(
; CHECK: ret ptr %v{{$}}
define ptr @earlier_load_may_be_poison(ptr %p) {
  %first = load ptr, ptr %p, !nonnull !{}
  call void @keep(ptr %first) nosync memory(none)
  %v = load ptr, ptr %p
  ret ptr %v
}

; CHECK-LABEL: define {{.*}}@no_phi_of_a_poisonous_load(
; CHECK: ret ptr %v{{$}}
define ptr @no_phi_of_a_poisonous_load(ptr %p, i1 %c) {
entry:
  %first = load ptr, ptr %p, !nonnull !{}
  call void @keep(ptr %first) nosync memory(none)
  br i1 %c, label %side, label %join
side:
  store ptr null, ptr %p
  br label %join
join:
  %v = load ptr, ptr %p
  ret ptr %v
}

; CHECK-LABEL: define {{.*}}@other_type_on_each_path(
; CHECK: ret i16 %v{{$}}
define i16 @other_type_on_each_path(ptr %p, i1 %c) {
  br i1 %c, label %one, label %other
one:
  store i32 65536, ptr %p
  br label %join
other:
  store i32 1, ptr %p
  br label %join
join:
  %v = load i16, ptr %p
  ret i16 %v
}

; CHECK-LABEL: define {{.*}}@local_through_a_loaded_pointer(
; CHECK: ret i32 %v{{$}}
define i32 @local_through_a_loaded_pointer(ptr %slot, ptr %same_slot) {
  %local = alloca i32
  store ptr %local, ptr %slot
  %loaded = load ptr, ptr %same_slot
  store i32 1, ptr %local
  store i32 2, ptr %loaded
  %v = load i32, ptr %local
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@index_is_scaled(
; CHECK: ret i8 2{{$}}
define i8 @index_is_scaled(ptr %p) {
  %by_bytes = getelementptr i8, ptr %p, i64 4
  %by_words = getelementptr i32, ptr %p, i64 1
  store i8 1, ptr %by_bytes
  store i8 2, ptr %by_words
  %v = load i8, ptr %by_bytes
  ret i8 %v
}
