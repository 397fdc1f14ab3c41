; LLVM may drop a store before a call whose attributes say that it has no use for the cell. A load in
; the callee, such as one that LICM has put there, then finds anything, and must not replace %w.
; GUARDS: writeonly-argument unread-argument-memory unread-other-memory call-may-read-anything
; GUARDS: reads-without-return has-writeonly-argument
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

@private = internal global i32 0

declare void @stop(i32) noreturn memory(inaccessiblemem: readwrite)

; CHECK-LABEL: define {{.*}}@no_promise(
; CHECK: ret i32 %v{{$}}
define internal i32 @no_promise(ptr %p, i32 noundef %x, i32 noundef %y, i1 %c) {
  %v = load i32, ptr %p
  %w = mul i32 %x, %y
  %s = select i1 %c, i32 %v, i32 1
  store i32 %s, ptr %p
  ret i32 %w
}

define i32 @calls_no_promise(ptr %p, i32 noundef %x, i32 noundef %y, i1 %c) {
  %m = mul i32 %x, %y
  store i32 %m, ptr %p
  %r = call i32 @no_promise(ptr %p, i32 %x, i32 %y, i1 %c)
  ret i32 %r
}

; CHECK-LABEL: define {{.*}}@initializes_the_cell(
; CHECK: ret i32 %w{{$}}
define internal i32 @initializes_the_cell(ptr initializes((2, 8)) %p, i32 noundef %x, i32 noundef %y, i1 %c) {
  %v = load i32, ptr %p
  %w = mul i32 %x, %y
  %s = select i1 %c, i32 %v, i32 1
  store i32 %s, ptr %p
  ret i32 %w
}

define i32 @calls_initializes_the_cell(ptr %p, i32 noundef %x, i32 noundef %y, i1 %c) {
  %m = mul i32 %x, %y
  store i32 %m, ptr %p
  %r = call i32 @initializes_the_cell(ptr %p, i32 %x, i32 %y, i1 %c)
  ret i32 %r
}

; CHECK-LABEL: define {{.*}}@initializes_its_neighbours(
; CHECK: ret i32 %v{{$}}
define internal i32 @initializes_its_neighbours(ptr initializes((-4, 0), (4, 8)) %p, i32 noundef %x, i32 noundef %y, i1 %c) {
  %v = load i32, ptr %p
  %w = mul i32 %x, %y
  %s = select i1 %c, i32 %v, i32 1
  store i32 %s, ptr %p
  ret i32 %w
}

define i32 @calls_initializes_its_neighbours(ptr %p, i32 noundef %x, i32 noundef %y, i1 %c) {
  %m = mul i32 %x, %y
  store i32 %m, ptr %p
  %r = call i32 @initializes_its_neighbours(ptr %p, i32 %x, i32 %y, i1 %c)
  ret i32 %r
}

; CHECK-LABEL: define {{.*}}@write_only_parameter(
; CHECK: ret i32 %w{{$}}
define internal i32 @write_only_parameter(ptr writeonly %p, i32 noundef %x, i32 noundef %y, i1 %c) {
  %v = load i32, ptr %p
  %w = mul i32 %x, %y
  %s = select i1 %c, i32 %v, i32 1
  store i32 %s, ptr %p
  ret i32 %w
}

define i32 @calls_write_only_parameter(ptr %p, i32 noundef %x, i32 noundef %y, i1 %c) {
  %m = mul i32 %x, %y
  store i32 %m, ptr %p
  %r = call i32 @write_only_parameter(ptr %p, i32 %x, i32 %y, i1 %c)
  ret i32 %r
}

; CHECK-LABEL: define {{.*}}@write_only_at_the_call(
; CHECK: ret i32 %w{{$}}
define internal i32 @write_only_at_the_call(ptr %p, i32 noundef %x, i32 noundef %y, i1 %c) {
  %v = load i32, ptr %p
  %w = mul i32 %x, %y
  %s = select i1 %c, i32 %v, i32 1
  store i32 %s, ptr %p
  ret i32 %w
}

define i32 @calls_write_only_at_the_call(ptr %p, i32 noundef %x, i32 noundef %y, i1 %c) {
  %m = mul i32 %x, %y
  store i32 %m, ptr %p
  %r = call i32 @write_only_at_the_call(ptr writeonly %p, i32 %x, i32 %y, i1 %c)
  ret i32 %r
}

; CHECK-LABEL: define {{.*}}@write_only_arguments(
; CHECK: ret i32 %w{{$}}
define internal i32 @write_only_arguments(ptr %p, i32 noundef %x, i32 noundef %y, i1 %c) memory(read, argmem: write) {
  %v = load i32, ptr %p
  %w = mul i32 %x, %y
  %s = select i1 %c, i32 %v, i32 1
  store i32 %s, ptr %p
  ret i32 %w
}

define i32 @calls_write_only_arguments(ptr %p, i32 noundef %x, i32 noundef %y, i1 %c) {
  %m = mul i32 %x, %y
  store i32 %m, ptr %p
  %r = call i32 @write_only_arguments(ptr %p, i32 %x, i32 %y, i1 %c)
  ret i32 %r
}

; CHECK-LABEL: define {{.*}}@write_only_globals(
; CHECK: ret i32 %w{{$}}
define internal i32 @write_only_globals(ptr %p, i32 noundef %x, i32 noundef %y, i1 %c) memory(write, argmem: read) {
  %v = load i32, ptr @private
  %w = mul i32 %x, %y
  %s = select i1 %c, i32 %v, i32 1
  store i32 %s, ptr @private
  ret i32 %w
}

define i32 @calls_write_only_globals(ptr %p, i32 noundef %x, i32 noundef %y, i1 %c) {
  %m = mul i32 %x, %y
  store i32 %m, ptr @private
  %r = call i32 @write_only_globals(ptr %p, i32 %x, i32 %y, i1 %c)
  ret i32 %r
}

; CHECK-LABEL: define {{.*}}@never_returns(
; CHECK: call void @stop(i32 %w)
define internal i32 @never_returns(ptr writeonly %p, i32 noundef %x, i32 noundef %y, i1 %c) {
  %v = load i32, ptr %p
  %w = mul i32 %x, %y
  %s = select i1 %c, i32 %v, i32 1
  store i32 %s, ptr %p
  call void @stop(i32 %w)
  unreachable
}

define i32 @calls_never_returns(ptr %p, i32 noundef %x, i32 noundef %y, i1 %c) {
  %m = mul i32 %x, %y
  store i32 %m, ptr %p
  %r = call i32 @never_returns(ptr %p, i32 %x, i32 %y, i1 %c)
  ret i32 %r
}

define void @maybe_clear(ptr writeonly %p, i1 %c) memory(argmem: write) {
  br i1 %c, label %yes, label %no
yes:
  store i32 0, ptr %p
  br label %no
no:
  ret void
}

; A value that merely survives such a call is needed afterwards, so LLVM keeps its store.
; CHECK-LABEL: define {{.*}}@survives(
; CHECK: ret i32 0{{$}}
define i32 @survives(ptr %p, i1 %c) {
  store i32 0, ptr %p
  call void @maybe_clear(ptr %p, i1 %c)
  %v = load i32, ptr %p
  ret i32 %v
}
