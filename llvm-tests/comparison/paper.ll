; The paper's examples. GVN and NewGVN leave each comparison; the paper's class alone folds it.
; RUN: opt -passes=gvn,instsimplify -S %s | FileCheck %s --check-prefixes=CHECK,LEFT
; RUN: opt -passes=newgvn,instsimplify -S %s | FileCheck %s --check-prefixes=CHECK,LEFT
; RUN: %opt -passes=herbrand-eq -S %s | FileCheck %s --check-prefixes=CHECK,FOLDED
; RUN: %opt -passes='herbrand-eq<paper>' -S %s | FileCheck %s --check-prefixes=CHECK,FOLDED

@x = internal global i32 0
@y = internal global i32 0
@z = internal global i32 0
declare i32 @f(i32 noundef, i32 noundef) memory(none)
declare i32 @f3(i32 noundef, i32 noundef, i32 noundef) memory(none)
declare i32 @g(i32 noundef) memory(none)
declare i32 @any() nosync nocallback

; p() { if (*) { x := f(x, x); p(); y := f(y, y); } }
define internal void @p() {
entry:
  %any = call i32 @any()
  %c = trunc i32 %any to i1
  br i1 %c, label %again, label %done
again:
  %x = load i32, ptr @x
  %fx = call i32 @f(i32 noundef %x, i32 noundef %x)
  store i32 %fx, ptr @x
  call void @p()
  %y = load i32, ptr @y
  %fy = call i32 @f(i32 noundef %y, i32 noundef %y)
  store i32 %fy, ptr @y
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@running_example(
; LEFT: ret i1 %same{{$}}
; FOLDED: ret i1 true
define i1 @running_example() {
  store i32 7, ptr @x
  store i32 7, ptr @y
  call void @p()
  %x = load i32, ptr @x
  %y = load i32, ptr @y
  %same = icmp eq i32 %x, %y
  ret i1 %same
}

; CHECK-LABEL: define {{.*}}@different_starts(
; CHECK: ret i1 %same{{$}}
define i1 @different_starts() {
  store i32 7, ptr @x
  store i32 8, ptr @y
  call void @p()
  %x = load i32, ptr @x
  %y = load i32, ptr @y
  %same = icmp eq i32 %x, %y
  ret i1 %same
}

; Section 7: the initial value also occurs in the template f(., 7, .).
define internal void @q() {
entry:
  %any = call i32 @any()
  %c = trunc i32 %any to i1
  br i1 %c, label %again, label %done
again:
  %x = load i32, ptr @x
  %fx = call i32 @f3(i32 noundef %x, i32 noundef 7, i32 noundef %x)
  store i32 %fx, ptr @x
  call void @q()
  %y = load i32, ptr @y
  %fy = call i32 @f3(i32 noundef %y, i32 noundef 7, i32 noundef %y)
  store i32 %fy, ptr @y
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@unrestricted(
; LEFT: ret i1 %same{{$}}
; FOLDED: ret i1 true
define i1 @unrestricted() {
  store i32 7, ptr @x
  store i32 7, ptr @y
  call void @q()
  %x = load i32, ptr @x
  %y = load i32, ptr @y
  %same = icmp eq i32 %x, %y
  ret i1 %same
}

; The appendix: each activation has its own local, and so restores x.
define internal void @restores() {
entry:
  %saved = load i32, ptr @x
  %any = call i32 @any()
  store i32 %any, ptr @x
  %c = trunc i32 %any to i1
  br i1 %c, label %again, label %done
again:
  call void @restores()
  br label %done
done:
  store i32 %saved, ptr @x
  ret void
}

; CHECK-LABEL: define {{.*}}@locals(
; LEFT: ret i1 %same{{$}}
; FOLDED: ret i1 true
define i1 @locals() {
  %before = load i32, ptr @x
  %y = call i32 @g(i32 noundef %before)
  call void @restores()
  %after = load i32, ptr @x
  %gx = call i32 @g(i32 noundef %after)
  %same = icmp eq i32 %y, %gx
  ret i1 %same
}

; Section 8: x = f(g(y), z), although no two of the three are related.
define internal void @relates(i1 %c) {
entry:
  %any = call i32 @any()
  %gy = call i32 @g(i32 noundef %any)
  store i32 %any, ptr @y
  br i1 %c, label %left, label %right
left:
  %l = call i32 @f(i32 noundef %gy, i32 noundef %any)
  store i32 %l, ptr @x
  store i32 %any, ptr @z
  ret void
right:
  %r = call i32 @f(i32 noundef %gy, i32 noundef 7)
  store i32 %r, ptr @x
  store i32 7, ptr @z
  ret void
}

; CHECK-LABEL: define {{.*}}@three_variables(
; LEFT: ret i1 %same{{$}}
; FOLDED: ret i1 true
define i1 @three_variables(i1 %c) {
  call void @relates(i1 %c)
  %x = load i32, ptr @x
  %y = load i32, ptr @y
  %z = load i32, ptr @z
  %gy = call i32 @g(i32 noundef %y)
  %t = call i32 @f(i32 noundef %gy, i32 noundef %z)
  %same = icmp eq i32 %x, %t
  ret i1 %same
}
