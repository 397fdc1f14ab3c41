; `x = f(x, k); recurse(k); y = f(y, k); recurse(k)`, with one change that lets x and y differ.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:

declare i1 @more()
declare i32 @f(i32, i32) memory(none)

define internal { i32, i32 } @changes_step(i32 %x, i32 %y, i32 %k) {
entry:
  %more = call i1 @more()
  br i1 %more, label %again, label %done
again:
  %x.before = call i32 @f(i32 noundef %x, i32 noundef %k)
  %next = add i32 %k, 1
  %inner = call { i32, i32 } @changes_step(i32 %x.before, i32 %y, i32 %next)
  %x.inner = extractvalue { i32, i32 } %inner, 0
  %y.inner = extractvalue { i32, i32 } %inner, 1
  %y.after = call i32 @f(i32 noundef %y.inner, i32 noundef %k)
  %last = call { i32, i32 } @changes_step(i32 %x.inner, i32 %y.after, i32 %k)
  %x.last = extractvalue { i32, i32 } %last, 0
  %y.last = extractvalue { i32, i32 } %last, 1
  br label %done
done:
  %x.out = phi i32 [ %x, %entry ], [ %x.last, %again ]
  %y.out = phi i32 [ %y, %entry ], [ %y.last, %again ]
  %half = insertvalue { i32, i32 } poison, i32 %x.out, 0
  %both = insertvalue { i32, i32 } %half, i32 %y.out, 1
  ret { i32, i32 } %both
}

; CHECK-LABEL: define {{.*}}@changes(
; CHECK: ret i1 %same{{$}}
define i1 @changes(i32 %x, i32 %k) {
  %both = call { i32, i32 } @changes_step(i32 %x, i32 %x, i32 %k)
  %a = extractvalue { i32, i32 } %both, 0
  %b = extractvalue { i32, i32 } %both, 1
  %same = icmp eq i32 %a, %b
  ret i1 %same
}

define internal { i32, i32 } @swapped_step(i32 %x, i32 %y, i32 %k, i32 %j) {
entry:
  %more = call i1 @more()
  br i1 %more, label %again, label %done
again:
  %x.before = call i32 @f(i32 noundef %x, i32 noundef %k)
  %inner = call { i32, i32 } @swapped_step(i32 %x.before, i32 %y, i32 %j, i32 %k)
  %x.inner = extractvalue { i32, i32 } %inner, 0
  %y.inner = extractvalue { i32, i32 } %inner, 1
  %y.after = call i32 @f(i32 noundef %y.inner, i32 noundef %k)
  %last = call { i32, i32 } @swapped_step(i32 %x.inner, i32 %y.after, i32 %k, i32 %j)
  %x.last = extractvalue { i32, i32 } %last, 0
  %y.last = extractvalue { i32, i32 } %last, 1
  br label %done
done:
  %x.out = phi i32 [ %x, %entry ], [ %x.last, %again ]
  %y.out = phi i32 [ %y, %entry ], [ %y.last, %again ]
  %half = insertvalue { i32, i32 } poison, i32 %x.out, 0
  %both = insertvalue { i32, i32 } %half, i32 %y.out, 1
  ret { i32, i32 } %both
}

; CHECK-LABEL: define {{.*}}@swapped(
; CHECK: ret i1 %same{{$}}
define i1 @swapped(i32 %x, i32 %k, i32 %j) {
  %both = call { i32, i32 } @swapped_step(i32 %x, i32 %x, i32 %k, i32 %j)
  %a = extractvalue { i32, i32 } %both, 0
  %b = extractvalue { i32, i32 } %both, 1
  %same = icmp eq i32 %a, %b
  ret i1 %same
}

define internal { i32, i32 } @two_unchanged_step(i32 %x, i32 %y, i32 %k, i32 %j) {
entry:
  %more = call i1 @more()
  br i1 %more, label %again, label %done
again:
  %x.before = call i32 @f(i32 noundef %x, i32 noundef %k)
  %inner = call { i32, i32 } @two_unchanged_step(i32 %x.before, i32 %y, i32 %k, i32 %j)
  %x.inner = extractvalue { i32, i32 } %inner, 0
  %y.inner = extractvalue { i32, i32 } %inner, 1
  %y.after = call i32 @f(i32 noundef %y.inner, i32 noundef %j)
  %last = call { i32, i32 } @two_unchanged_step(i32 %x.inner, i32 %y.after, i32 %k, i32 %j)
  %x.last = extractvalue { i32, i32 } %last, 0
  %y.last = extractvalue { i32, i32 } %last, 1
  br label %done
done:
  %x.out = phi i32 [ %x, %entry ], [ %x.last, %again ]
  %y.out = phi i32 [ %y, %entry ], [ %y.last, %again ]
  %half = insertvalue { i32, i32 } poison, i32 %x.out, 0
  %both = insertvalue { i32, i32 } %half, i32 %y.out, 1
  ret { i32, i32 } %both
}

; CHECK-LABEL: define {{.*}}@two_unchanged(
; CHECK: ret i1 %same{{$}}
define i1 @two_unchanged(i32 %x, i32 %k, i32 %j) {
  %both = call { i32, i32 } @two_unchanged_step(i32 %x, i32 %x, i32 %k, i32 %j)
  %a = extractvalue { i32, i32 } %both, 0
  %b = extractvalue { i32, i32 } %both, 1
  %same = icmp eq i32 %a, %b
  ret i1 %same
}

define internal i32 @helper(i32 %v, i32 %k) {
  %r = call i32 @f(i32 noundef %v, i32 noundef %k)
  ret i32 %r
}

define internal { i32, i32 } @helper_gets_both_step(i32 %x, i32 %y, i32 %k, i32 %j) {
entry:
  %more = call i1 @more()
  br i1 %more, label %again, label %done
again:
  %x.before = call i32 @helper(i32 %x, i32 %k)
  %inner = call { i32, i32 } @helper_gets_both_step(i32 %x.before, i32 %y, i32 %k, i32 %j)
  %x.inner = extractvalue { i32, i32 } %inner, 0
  %y.inner = extractvalue { i32, i32 } %inner, 1
  %y.after = call i32 @helper(i32 %y.inner, i32 %j)
  %last = call { i32, i32 } @helper_gets_both_step(i32 %x.inner, i32 %y.after, i32 %k, i32 %j)
  %x.last = extractvalue { i32, i32 } %last, 0
  %y.last = extractvalue { i32, i32 } %last, 1
  br label %done
done:
  %x.out = phi i32 [ %x, %entry ], [ %x.last, %again ]
  %y.out = phi i32 [ %y, %entry ], [ %y.last, %again ]
  %half = insertvalue { i32, i32 } poison, i32 %x.out, 0
  %both = insertvalue { i32, i32 } %half, i32 %y.out, 1
  ret { i32, i32 } %both
}

; CHECK-LABEL: define {{.*}}@helper_gets_both(
; CHECK: ret i1 %same{{$}}
define i1 @helper_gets_both(i32 %x, i32 %k, i32 %j) {
  %both = call { i32, i32 } @helper_gets_both_step(i32 %x, i32 %x, i32 %k, i32 %j)
  %a = extractvalue { i32, i32 } %both, 0
  %b = extractvalue { i32, i32 } %both, 1
  %same = icmp eq i32 %a, %b
  ret i1 %same
}

define internal { i32, i32 } @once_more_step(i32 %x, i32 %y, i32 %k) {
entry:
  %more = call i1 @more()
  br i1 %more, label %again, label %done
again:
  %x.before = call i32 @f(i32 noundef %x, i32 noundef %k)
  %inner = call { i32, i32 } @once_more_step(i32 %x.before, i32 %y, i32 %k)
  %x.inner = extractvalue { i32, i32 } %inner, 0
  %y.inner = extractvalue { i32, i32 } %inner, 1
  %y.once = call i32 @f(i32 noundef %y.inner, i32 noundef %k)
  %y.after = call i32 @f(i32 noundef %y.once, i32 noundef %k)
  %last = call { i32, i32 } @once_more_step(i32 %x.inner, i32 %y.after, i32 %k)
  %x.last = extractvalue { i32, i32 } %last, 0
  %y.last = extractvalue { i32, i32 } %last, 1
  br label %done
done:
  %x.out = phi i32 [ %x, %entry ], [ %x.last, %again ]
  %y.out = phi i32 [ %y, %entry ], [ %y.last, %again ]
  %half = insertvalue { i32, i32 } poison, i32 %x.out, 0
  %both = insertvalue { i32, i32 } %half, i32 %y.out, 1
  ret { i32, i32 } %both
}

; CHECK-LABEL: define {{.*}}@once_more(
; CHECK: ret i1 %same{{$}}
define i1 @once_more(i32 %x, i32 %k) {
  %both = call { i32, i32 } @once_more_step(i32 %x, i32 %x, i32 %k)
  %a = extractvalue { i32, i32 } %both, 0
  %b = extractvalue { i32, i32 } %both, 1
  %same = icmp eq i32 %a, %b
  ret i1 %same
}

define internal { i32, i32 } @unequal_at_first_step(i32 %x, i32 %y, i32 %k) {
entry:
  %more = call i1 @more()
  br i1 %more, label %again, label %done
again:
  %x.before = call i32 @f(i32 noundef %x, i32 noundef %k)
  %inner = call { i32, i32 } @unequal_at_first_step(i32 %x.before, i32 %y, i32 %k)
  %x.inner = extractvalue { i32, i32 } %inner, 0
  %y.inner = extractvalue { i32, i32 } %inner, 1
  %y.after = call i32 @f(i32 noundef %y.inner, i32 noundef %k)
  %last = call { i32, i32 } @unequal_at_first_step(i32 %x.inner, i32 %y.after, i32 %k)
  %x.last = extractvalue { i32, i32 } %last, 0
  %y.last = extractvalue { i32, i32 } %last, 1
  br label %done
done:
  %x.out = phi i32 [ %x, %entry ], [ %x.last, %again ]
  %y.out = phi i32 [ %y, %entry ], [ %y.last, %again ]
  %half = insertvalue { i32, i32 } poison, i32 %x.out, 0
  %both = insertvalue { i32, i32 } %half, i32 %y.out, 1
  ret { i32, i32 } %both
}

; CHECK-LABEL: define {{.*}}@unequal_at_first(
; CHECK: ret i1 %same{{$}}
define i1 @unequal_at_first(i32 %x, i32 %y, i32 %k) {
  %both = call { i32, i32 } @unequal_at_first_step(i32 %x, i32 %y, i32 %k)
  %a = extractvalue { i32, i32 } %both, 0
  %b = extractvalue { i32, i32 } %both, 1
  %same = icmp eq i32 %a, %b
  ret i1 %same
}

; The summary is satisfiable here, but not by equal inputs.
define internal { i32, i32 } @conjugate_step(i32 %x, i32 %y, i32 %k) {
entry:
  %more = call i1 @more()
  br i1 %more, label %again, label %done
again:
  %x.half = xor i32 %x, %k
  %x.before = mul i32 %x.half, %k
  %inner = call { i32, i32 } @conjugate_step(i32 %x.before, i32 %y, i32 %k)
  %x.inner = extractvalue { i32, i32 } %inner, 0
  %y.inner = extractvalue { i32, i32 } %inner, 1
  %y.half = mul i32 %y.inner, %k
  %y.after = xor i32 %y.half, %k
  br label %done
done:
  %x.out = phi i32 [ %x, %entry ], [ %x.inner, %again ]
  %y.out = phi i32 [ %y, %entry ], [ %y.after, %again ]
  %half = insertvalue { i32, i32 } poison, i32 %x.out, 0
  %both = insertvalue { i32, i32 } %half, i32 %y.out, 1
  ret { i32, i32 } %both
}

; CHECK-LABEL: define {{.*}}@conjugate(
; CHECK: ret i1 %same{{$}}
define i1 @conjugate(i32 %x, i32 %k) {
  %both = call { i32, i32 } @conjugate_step(i32 %x, i32 %x, i32 %k)
  %a = extractvalue { i32, i32 } %both, 0
  %b = extractvalue { i32, i32 } %both, 1
  %same = icmp eq i32 %a, %b
  ret i1 %same
}
