; A recursion applies g to y before its call and to x after it. Each constant that the module spells
; out is a value that x and y might have, and a tower of them must not exhaust the default budgets.
; RUN: %opt -passes=herbrand-eq -S %s | FileCheck %s

@x = internal global i64 0
@y = internal global i64 0
declare i64 @f(i64, i64) memory(none)
declare i64 @g(i64) memory(none)
declare i1 @more() nosync memory(inaccessiblemem: readwrite)

define internal void @step_globals() {
entry:
  %y = load i64, ptr @y
  %y.next = call i64 @g(i64 noundef %y)
  store i64 %y.next, ptr @y
  %more = call i1 @more()
  br i1 %more, label %again, label %done
again:
  call void @step_globals()
  br label %done
done:
  %x = load i64, ptr @x
  %x.next = call i64 @g(i64 noundef %x)
  store i64 %x.next, ptr @x
  ret void
}

; CHECK-LABEL: define {{.*}}@in_globals(
; CHECK: ret i1 true{{$}}
define i1 @in_globals() {
  %start = call i64 @f(i64 noundef 11, i64 noundef 11)
  store i64 %start, ptr @x
  store i64 %start, ptr @y
  call void @step_globals()
  %x = load i64, ptr @x
  %y = load i64, ptr @y
  %same = icmp eq i64 %x, %y
  ret i1 %same
}

define internal { i64, i64 } @step_arguments(i64 %x, i64 %y) {
entry:
  %y.next = call i64 @g(i64 noundef %y)
  %more = call i1 @more()
  br i1 %more, label %again, label %done
again:
  %inner = call { i64, i64 } @step_arguments(i64 %x, i64 %y.next)
  %x.inner = extractvalue { i64, i64 } %inner, 0
  %y.inner = extractvalue { i64, i64 } %inner, 1
  br label %done
done:
  %x.last = phi i64 [ %x, %entry ], [ %x.inner, %again ]
  %y.out = phi i64 [ %y.next, %entry ], [ %y.inner, %again ]
  %x.out = call i64 @g(i64 noundef %x.last)
  %half = insertvalue { i64, i64 } poison, i64 %x.out, 0
  %both = insertvalue { i64, i64 } %half, i64 %y.out, 1
  ret { i64, i64 } %both
}

; CHECK-LABEL: define {{.*}}@in_arguments(
; CHECK: ret i1 true{{$}}
define i1 @in_arguments() {
  %start = call i64 @f(i64 noundef 11, i64 noundef 11)
  %both = call { i64, i64 } @step_arguments(i64 %start, i64 %start)
  %x = extractvalue { i64, i64 } %both, 0
  %y = extractvalue { i64, i64 } %both, 1
  %same = icmp eq i64 %x, %y
  ret i1 %same
}

define i64 @tower() {
  %t0 = call i64 @f(i64 noundef 11, i64 noundef 11)
  %t1 = call i64 @g(i64 noundef %t0)
  %t2 = call i64 @g(i64 noundef %t1)
  %t3 = call i64 @g(i64 noundef %t2)
  %t4 = call i64 @g(i64 noundef %t3)
  %t5 = call i64 @g(i64 noundef %t4)
  %t6 = call i64 @g(i64 noundef %t5)
  %t7 = call i64 @g(i64 noundef %t6)
  %t8 = call i64 @g(i64 noundef %t7)
  %t9 = call i64 @g(i64 noundef %t8)
  %t10 = call i64 @g(i64 noundef %t9)
  %t11 = call i64 @g(i64 noundef %t10)
  %t12 = call i64 @g(i64 noundef %t11)
  %t13 = call i64 @g(i64 noundef %t12)
  %t14 = call i64 @g(i64 noundef %t13)
  %t15 = call i64 @g(i64 noundef %t14)
  %t16 = call i64 @g(i64 noundef %t15)
  %t17 = call i64 @g(i64 noundef %t16)
  %t18 = call i64 @g(i64 noundef %t17)
  %t19 = call i64 @g(i64 noundef %t18)
  %t20 = call i64 @g(i64 noundef %t19)
  %t21 = call i64 @g(i64 noundef %t20)
  %t22 = call i64 @g(i64 noundef %t21)
  %t23 = call i64 @g(i64 noundef %t22)
  %t24 = call i64 @g(i64 noundef %t23)
  %t25 = call i64 @g(i64 noundef %t24)
  %t26 = call i64 @g(i64 noundef %t25)
  %t27 = call i64 @g(i64 noundef %t26)
  %t28 = call i64 @g(i64 noundef %t27)
  %t29 = call i64 @g(i64 noundef %t28)
  %t30 = call i64 @g(i64 noundef %t29)
  ret i64 %t30
}
