; A value that is fixed over a loop or a call acts as an atom.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s

declare i1 @more()
declare void @use(ptr)

; CHECK-LABEL: define {{.*}}@pointer_tracks_index(
; CHECK: ret i1 true
define i1 @pointer_tracks_index(ptr %base) {
entry:
  %start = getelementptr i8, ptr %base, i64 0
  br label %loop
loop:
  %i = phi i64 [ 0, %entry ], [ %i.next, %loop ]
  %p = phi ptr [ %start, %entry ], [ %p.next, %loop ]
  call void @use(ptr %p)
  %i.next = mul i64 %i, 3
  %p.next = getelementptr i8, ptr %base, i64 %i.next
  %c = call i1 @more()
  br i1 %c, label %loop, label %done
done:
  %again = getelementptr i8, ptr %base, i64 %i
  %same = icmp eq ptr %p, %again
  ret i1 %same
}

define internal i32 @combine(i32 %a, i32 %b, i32 %c) {
  %product = mul i32 %a, %b
  %r = sub i32 %product, %c
  ret i32 %r
}

; CHECK-LABEL: define {{.*}}@term_of_several_arguments(
; CHECK: ret i32 %r{{$}}
define i32 @term_of_several_arguments(i32 %a, i32 %b, i32 %c) {
  %r = call i32 @combine(i32 %a, i32 %b, i32 %c)
  %product = mul i32 %a, %b
  %again = sub i32 %product, %c
  ret i32 %again
}

; CHECK-LABEL: define {{.*}}@arguments_exchanged(
; CHECK: ret i32 %other{{$}}
define i32 @arguments_exchanged(i32 %a, i32 %b, i32 %c) {
  %r = call i32 @combine(i32 %a, i32 %b, i32 %c)
  %product = mul i32 %a, %c
  %other = sub i32 %product, %b
  ret i32 %other
}

declare ptr @next()

; The base changes after the pointer was derived from it.
; CHECK-LABEL: define {{.*}}@base_moves(
; CHECK: ret i1 %same{{$}}
define i1 @base_moves(ptr %first, i64 %i) {
entry:
  %start = getelementptr i8, ptr %first, i64 %i
  br label %loop
loop:
  %base = phi ptr [ %first, %entry ], [ %moved, %loop ]
  %p = phi ptr [ %start, %entry ], [ %again, %loop ]
  %again = getelementptr i8, ptr %base, i64 %i
  %moved = call ptr @next()
  %c = call i1 @more()
  br i1 %c, label %loop, label %done
done:
  %same = icmp eq ptr %p, %again
  ret i1 %same
}
