; Other threads, exceptions and unknown code. Each load must stay.
; GUARDS: callee-nosync callee-nocallback callee-writes-other-memory asm-side-effects fence
; GUARDS: unknown-instruction volatile-is-not-plain atomic-is-not-plain atomic-synchronises
; GUARDS: volatile-synchronises global-is-internal global-address-stored global-and-threads
; GUARDS: global-after-exception exception-writes-locals inherited-reach
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

@private = internal global i32 0
@escapes = internal global i32 0
@in_section = internal global i32 0, section "shared"
@flag = global i32 0
@slot = global ptr @escapes
declare void @unknown()
declare void @no_sync() nosync
declare void @no_callback() nocallback
declare void @quiet() nosync nocallback
declare void @locks(ptr) memory(argmem: readwrite)
declare void @may_throw(ptr nocapture)
declare i32 @personality(...)
declare i32 @setjmp(ptr) returns_twice nosync nocallback

; CHECK-LABEL: define {{.*}}@fence(
; CHECK: ret i32 %v{{$}}
define i32 @fence() {
  store i32 1, ptr @private
  fence seq_cst
  %v = load i32, ptr @private
  ret i32 %v
}

define internal void @take_turns() {
  store atomic i32 1, ptr @flag release, align 4
  load atomic i32, ptr @flag acquire, align 4
  ret void
}

define internal void @wraps_take_turns() {
  call void @take_turns()
  ret void
}

; CHECK-LABEL: define {{.*}}@acquire_two_calls_down(
; CHECK: ret i32 %v{{$}}
define i32 @acquire_two_calls_down() {
  store i32 1, ptr @private
  call void @wraps_take_turns()
  %v = load i32, ptr @private
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@volatile_flag(
; CHECK: ret i32 %v{{$}}
define i32 @volatile_flag() {
  store i32 1, ptr @private
  load volatile i32, ptr @flag
  %v = load i32, ptr @private
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@volatile_load(
; CHECK: ret i32 %v{{$}}
define i32 @volatile_load(ptr noalias %p) {
  store i32 1, ptr %p
  %v = load volatile i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@atomic_load(
; CHECK: ret i32 %v{{$}}
define i32 @atomic_load(ptr %p) {
  store i32 1, ptr %p
  %v = load atomic i32, ptr %p monotonic, align 4
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@relaxed_update(
; CHECK: ret i32 %v{{$}}
define i32 @relaxed_update(ptr %p) {
  store i32 1, ptr %p
  atomicrmw add ptr %p, i32 1 monotonic
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@may_call_back(
; CHECK: ret i32 %v{{$}}
define i32 @may_call_back() {
  store i32 1, ptr @private
  call void @no_sync()
  %v = load i32, ptr @private
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@may_synchronise(
; CHECK: ret i32 %v{{$}}
define i32 @may_synchronise() {
  store i32 1, ptr @private
  call void @no_callback()
  %v = load i32, ptr @private
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@argument_memory_may_be_a_lock(
; CHECK: ret i32 %v{{$}}
define i32 @argument_memory_may_be_a_lock() {
  store i32 1, ptr @private
  call void @locks(ptr @flag)
  %v = load i32, ptr @private
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@address_has_escaped(
; CHECK: ret i32 %v{{$}}
define i32 @address_has_escaped() {
  store i32 1, ptr @escapes
  call void @quiet()
  %v = load i32, ptr @escapes
  ret i32 %v
}

@stored = internal global i32 0

; CHECK-LABEL: define {{.*}}@address_is_stored(
; CHECK: ret i32 %v{{$}}
define i32 @address_is_stored() {
  store ptr @stored, ptr @slot
  store i32 1, ptr @stored
  call void @quiet()
  %v = load i32, ptr @stored
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@section_can_be_found(
; CHECK: ret i32 %v{{$}}
define i32 @section_can_be_found() {
  store i32 1, ptr @in_section
  call void @quiet()
  %v = load i32, ptr @in_section
  ret i32 %v
}

@exported = global i32 0

; CHECK-LABEL: define {{.*}}@exported_global(
; CHECK: ret i32 %v{{$}}
define i32 @exported_global() {
  store i32 1, ptr @exported
  call void @quiet()
  %v = load i32, ptr @exported
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@assembly(
; CHECK: ret i32 %v{{$}}
define i32 @assembly() {
  store i32 1, ptr @private
  call void asm sideeffect "", ""() nosync memory(none)
  %v = load i32, ptr @private
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@second_return(
; CHECK: ret i32 %v{{$}}
define i32 @second_return(ptr %buffer) {
  store i32 1, ptr @private
  call i32 @setjmp(ptr %buffer)
  %v = load i32, ptr @private
  store i32 2, ptr @private
  call void @unknown()
  ret i32 %v
}

define internal void @writes_and_throws(i1 %c) {
entry:
  br i1 %c, label %throws, label %done
throws:
  store i32 2, ptr @private
  call void @unknown()
  unreachable
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@catches(
; CHECK: ret i32 %v{{$}}
define i32 @catches(i1 %c) personality ptr @personality {
entry:
  store i32 1, ptr @private
  invoke void @writes_and_throws(i1 %c) to label %done unwind label %caught
caught:
  landingpad { ptr, i32 } catch ptr null
  %v = load i32, ptr @private
  ret i32 %v
done:
  ret i32 0
}

define internal void @swallows(i1 %c) personality ptr @personality {
entry:
  invoke void @writes_and_throws(i1 %c) to label %done unwind label %caught
caught:
  landingpad { ptr, i32 } catch ptr null
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@callee_catches(
; CHECK: ret i32 %v{{$}}
define i32 @callee_catches(i1 %c) {
  store i32 1, ptr @private
  call void @swallows(i1 %c)
  %v = load i32, ptr @private
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@thrower_was_lent_an_alloca(
; CHECK: ret i32 %v{{$}}
define i32 @thrower_was_lent_an_alloca() personality ptr @personality {
entry:
  %p = alloca i32
  store i32 1, ptr %p
  invoke void @may_throw(ptr %p) to label %done unwind label %caught
caught:
  landingpad { ptr, i32 } catch ptr null
  %v = load i32, ptr %p
  ret i32 %v
done:
  ret i32 0
}
