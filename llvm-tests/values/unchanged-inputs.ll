; `x = f(x, k); recurse(k); y = f(y, k); recurse(k)` keeps x and y equal, since k acts as an atom.
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s

declare i1 @more()
declare i32 @f(i32, i32) memory(none)

define internal { i32, i32 } @direct_step(i32 %x, i32 %y, i32 %k) {
entry:
  %more = call i1 @more()
  br i1 %more, label %again, label %done
again:
  %x.before = call i32 @f(i32 noundef %x, i32 noundef %k)
  %inner = call { i32, i32 } @direct_step(i32 %x.before, i32 %y, i32 %k)
  %x.inner = extractvalue { i32, i32 } %inner, 0
  %y.inner = extractvalue { i32, i32 } %inner, 1
  %y.after = call i32 @f(i32 noundef %y.inner, i32 noundef %k)
  %last = call { i32, i32 } @direct_step(i32 %x.inner, i32 %y.after, i32 %k)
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

; CHECK-LABEL: define {{.*}}@direct(
; CHECK: ret i1 true{{$}}
define i1 @direct(i32 %x, i32 %k) {
  %both = call { i32, i32 } @direct_step(i32 %x, i32 %x, i32 %k)
  %a = extractvalue { i32, i32 } %both, 0
  %b = extractvalue { i32, i32 } %both, 1
  %same = icmp eq i32 %a, %b
  ret i1 %same
}

define internal i32 @helper(i32 %v, i32 %k) {
  %r = call i32 @f(i32 noundef %v, i32 noundef %k)
  ret i32 %r
}

define internal { i32, i32 } @through_a_helper_step(i32 %x, i32 %y, i32 %k) {
entry:
  %more = call i1 @more()
  br i1 %more, label %again, label %done
again:
  %x.before = call i32 @helper(i32 %x, i32 %k)
  %inner = call { i32, i32 } @through_a_helper_step(i32 %x.before, i32 %y, i32 %k)
  %x.inner = extractvalue { i32, i32 } %inner, 0
  %y.inner = extractvalue { i32, i32 } %inner, 1
  %y.after = call i32 @f(i32 noundef %y.inner, i32 noundef %k)
  %last = call { i32, i32 } @through_a_helper_step(i32 %x.inner, i32 %y.after, i32 %k)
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

; CHECK-LABEL: define {{.*}}@through_a_helper(
; CHECK: ret i1 true{{$}}
define i1 @through_a_helper(i32 %x, i32 %k) {
  %both = call { i32, i32 } @through_a_helper_step(i32 %x, i32 %x, i32 %k)
  %a = extractvalue { i32, i32 } %both, 0
  %b = extractvalue { i32, i32 } %both, 1
  %same = icmp eq i32 %a, %b
  ret i1 %same
}

; Here y is handed down unchanged too, but must not become an atom.
define internal { i32, i32 } @one_call_step(i32 %x, i32 %y, i32 %k) {
entry:
  %more = call i1 @more()
  br i1 %more, label %again, label %done
again:
  %x.before = call i32 @f(i32 noundef %x, i32 noundef %k)
  %inner = call { i32, i32 } @one_call_step(i32 %x.before, i32 %y, i32 %k)
  %x.inner = extractvalue { i32, i32 } %inner, 0
  %y.inner = extractvalue { i32, i32 } %inner, 1
  %y.after = call i32 @f(i32 noundef %y.inner, i32 noundef %k)
  br label %done
done:
  %x.out = phi i32 [ %x, %entry ], [ %x.inner, %again ]
  %y.out = phi i32 [ %y, %entry ], [ %y.after, %again ]
  %half = insertvalue { i32, i32 } poison, i32 %x.out, 0
  %both = insertvalue { i32, i32 } %half, i32 %y.out, 1
  ret { i32, i32 } %both
}

; CHECK-LABEL: define {{.*}}@one_call(
; CHECK: ret i1 true{{$}}
define i1 @one_call(i32 %x, i32 %k) {
  %both = call { i32, i32 } @one_call_step(i32 %x, i32 %x, i32 %k)
  %a = extractvalue { i32, i32 } %both, 0
  %b = extractvalue { i32, i32 } %both, 1
  %same = icmp eq i32 %a, %b
  ret i1 %same
}
