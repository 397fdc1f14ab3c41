; Twin accumulators. GVN finds none, NewGVN those within one function, and herbrand-eq all.
; RUN: opt -passes=gvn,instsimplify -S %s | FileCheck %s --check-prefixes=CHECK,GVN
; RUN: opt -passes=newgvn,instsimplify -S %s | FileCheck %s --check-prefixes=CHECK,NEW
; RUN: %opt -passes=herbrand-eq,instsimplify -S %s | FileCheck %s --check-prefixes=CHECK,OURS

declare i32 @input()

; CHECK-LABEL: define {{.*}}@in_one_loop(
; GVN: ret i1 %same{{$}}
; NEW: ret i1 true
; OURS: ret i1 true
define i1 @in_one_loop(i32 %seed) {
entry:
  br label %loop
loop:
  %x = phi i32 [ %seed, %entry ], [ %x1, %loop ]
  %y = phi i32 [ %seed, %entry ], [ %y1, %loop ]
  %k = call i32 @input()
  %x1 = add i32 %x, %k
  %y1 = add i32 %k, %y
  %c = icmp ne i32 %k, 0
  br i1 %c, label %loop, label %done
done:
  %same = icmp eq i32 %x1, %y1
  ret i1 %same
}

define internal i32 @mix(i32 %sum, i32 %k) {
  %scaled = mul i32 %sum, 31
  %r = add i32 %scaled, %k
  ret i32 %r
}

; CHECK-LABEL: define {{.*}}@one_through_a_call(
; GVN: ret i1 %same{{$}}
; NEW: ret i1 %same{{$}}
; OURS: ret i1 true
define i1 @one_through_a_call(i32 %seed) {
entry:
  br label %loop
loop:
  %x = phi i32 [ %seed, %entry ], [ %x1, %loop ]
  %y = phi i32 [ %seed, %entry ], [ %y1, %loop ]
  %k = call i32 @input()
  %x1 = call i32 @mix(i32 %x, i32 %k)
  %scaled = mul i32 %y, 31
  %y1 = add i32 %scaled, %k
  %c = icmp ne i32 %k, 0
  br i1 %c, label %loop, label %done
done:
  %same = icmp eq i32 %x1, %y1
  ret i1 %same
}
