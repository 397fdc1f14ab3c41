; A call that only reads is reused unless something in between may write what it reads.
; LLVM 22 has two more kinds of memory that the callees must rule out.
; GUARDS: repeat-musttail call-only-reads callee-writes-private-global unsummarised-reads
; GUARDS: reader-runs-unknown-code disturbed-tag disturbed-location first-call-dominates
; GUARDS: same-call-attributes
; RUN: %if since-llvm22 %{ sed 's/inaccessiblemem: none/&, target_mem0: none, target_mem1: none/' %s %} \
; RUN:   %else %{ cat %s %} | %opt -passes='herbrand-eq<no-profit>' -S | FileCheck %s

@table = global i32 0
@count = global i32 0
@private = internal global i32 0
declare void @unknown()
declare i32 @reads_hidden_state() nosync memory(read)
declare void @writes_hidden_state() nosync memory(inaccessiblemem: write)
declare i32 @reads_anything() nosync memory(read, inaccessiblemem: none)

; The loop keeps the result from being a term.
define internal i32 @hash(ptr %p) #0 {
entry:
  %seed = load i32, ptr @table
  br label %loop
loop:
  %h = phi i32 [ %seed, %entry ], [ %next, %loop ]
  %q = getelementptr i32, ptr %p, i32 %h
  %next = load i32, ptr %q
  %c = icmp sgt i32 %next, 0
  br i1 %c, label %loop, label %done
done:
  ret i32 %h
}

define internal void @note() {
  store i32 1, ptr @private
  ret void
}

; CHECK-LABEL: define {{.*}}@reused(
; CHECK-NEXT: %a = call
; CHECK-NEXT: call void @note()
; CHECK-NEXT: sub i32 %a, %a{{$}}
define i32 @reused(ptr %p) {
  %a = call i32 @hash(ptr %p)
  call void @note()
  %b = call i32 @hash(ptr %p)
  %s = sub i32 %a, %b
  ret i32 %s
}

; CHECK-LABEL: define {{.*}}@other_argument(
; CHECK: sub i32 %a, %b{{$}}
define i32 @other_argument(ptr %p, ptr %q) {
  %a = call i32 @hash(ptr %p)
  %b = call i32 @hash(ptr %q)
  %s = sub i32 %a, %b
  ret i32 %s
}

; CHECK-LABEL: define {{.*}}@argument_memory_changes(
; CHECK: sub i32 %a, %b{{$}}
define i32 @argument_memory_changes(ptr noalias %p) {
  %a = call i32 @hash(ptr %p)
  store i32 0, ptr %p
  %b = call i32 @hash(ptr %p)
  %s = sub i32 %a, %b
  ret i32 %s
}

; CHECK-LABEL: define {{.*}}@global_changes(
; CHECK: sub i32 %a, %b{{$}}
define i32 @global_changes(ptr noalias %p) {
  %a = call i32 @hash(ptr %p)
  store i32 0, ptr @table
  %b = call i32 @hash(ptr %p)
  %s = sub i32 %a, %b
  ret i32 %s
}

; CHECK-LABEL: define {{.*}}@changes_after_the_second_call(
; CHECK: sub i32 %a, %b{{$}}
define i32 @changes_after_the_second_call(ptr %p, i1 %c) {
entry:
  %a = call i32 @hash(ptr %p)
  br label %loop
loop:
  %b = call i32 @hash(ptr %p)
  %s = sub i32 %a, %b
  store i32 %s, ptr %p
  br i1 %c, label %loop, label %done
done:
  ret i32 %s
}

; CHECK-LABEL: define {{.*}}@first_does_not_dominate(
; CHECK: sub i32 0, %b{{$}}
define i32 @first_does_not_dominate(ptr %p, i1 %c) {
entry:
  br i1 %c, label %side, label %join
side:
  %a = call i32 @hash(ptr %p)
  br label %join
join:
  %b = call i32 @hash(ptr %p)
  %s = sub i32 0, %b
  ret i32 %s
}

; CHECK-LABEL: define {{.*}}@first_may_be_poison(
; CHECK: sub i32 %a, %b{{$}}
define i32 @first_may_be_poison(ptr %p) {
  %a = call range(i32 0, 4) i32 @hash(ptr %p)
  %b = call i32 @hash(ptr %p)
  %s = sub i32 %a, %b
  ret i32 %s
}

; CHECK-LABEL: define {{.*}}@hidden_state(
; CHECK: sub i32 %a, %b{{$}}
define i32 @hidden_state() {
  %a = call i32 @reads_hidden_state()
  call void @writes_hidden_state()
  %b = call i32 @reads_hidden_state()
  %s = sub i32 %a, %b
  ret i32 %s
}

; CHECK-LABEL: define {{.*}}@reader_may_call_back(
; CHECK: sub i32 %a, %b{{$}}
define i32 @reader_may_call_back() {
  %a = call i32 @reads_anything()
  call void @note()
  %b = call i32 @reads_anything()
  %s = sub i32 %a, %b
  ret i32 %s
}

define internal i32 @chases(ptr %p) #0 {
  %q = load ptr, ptr %p
  %v = load i32, ptr %q
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@reads_through_a_loaded_pointer(
; CHECK: sub i32 %a, %b{{$}}
define i32 @reads_through_a_loaded_pointer(ptr noalias %p) {
  %a = call i32 @chases(ptr %p)
  store i32 0, ptr @count
  %b = call i32 @chases(ptr %p)
  %s = sub i32 %a, %b
  ret i32 %s
}

declare i32 @may_wait() memory(read, inaccessiblemem: none)

define internal i32 @wraps_unknown_reader() #0 {
  %v = call i32 @may_wait()
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@callee_runs_unknown_code(
; CHECK: sub i32 %a, %b{{$}}
define i32 @callee_runs_unknown_code() {
  %a = call i32 @wraps_unknown_reader()
  store i32 0, ptr @count
  %b = call i32 @wraps_unknown_reader()
  %s = sub i32 %a, %b
  ret i32 %s
}

define internal i32 @counts() memory(readwrite, inaccessiblemem: none) {
  %v = load i32, ptr @count
  %next = add i32 %v, 1
  store i32 %next, ptr @count
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@callee_writes(
; CHECK: ret i32 -1{{$}}
define i32 @callee_writes() {
  %a = call i32 @counts()
  %b = call i32 @counts()
  %s = sub i32 %a, %b
  ret i32 %s
}

; CHECK-LABEL: define {{.*}}@musttail(
; CHECK: %b = musttail call
; CHECK: ret i32 %b{{$}}
define i32 @musttail(ptr %p) {
  %a = call i32 @hash(ptr %p)
  store i32 %a, ptr @private
  %b = musttail call i32 @hash(ptr %p)
  ret i32 %b
}

define internal i32 @take_ticket() {
  %old = load i32, ptr @count
  %new = add i32 %old, 1
  store i32 %new, ptr @count
  ret i32 %old
}

; CHECK-LABEL: define {{.*}}@two_tickets(
; CHECK: and i32 %a, %b{{$}}
define i32 @two_tickets() {
  %a = call i32 @take_ticket()
  %b = call i32 @take_ticket()
  %s = and i32 %a, %b
  ret i32 %s
}

declare i32 @undescribed()

define internal i32 @promises_to_read() #0 {
  %v = call i32 @undescribed()
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@reads_in_unknown_code(
; CHECK: sub i32 %a, %b{{$}}
define i32 @reads_in_unknown_code() {
  %a = call i32 @promises_to_read()
  store i32 0, ptr @count
  %b = call i32 @promises_to_read()
  %s = sub i32 %a, %b
  ret i32 %s
}

attributes #0 = { nounwind willreturn memory(read, inaccessiblemem: none) }
