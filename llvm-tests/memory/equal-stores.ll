; A store that may alias changes nothing if it writes what the cell holds, and lies exactly on it.
; GUARDS: equal-store-aligned equal-store-load-aligned equal-store-confirmed
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

; CHECK-LABEL: define {{.*}}@same_value(
; CHECK: ret i32 %x{{$}}
define i32 @same_value(ptr %p, ptr %q, i32 %x, i1 %c) {
entry:
  store i32 %x, ptr %p
  br label %loop
loop:
  store i32 %x, ptr %q
  br i1 %c, label %loop, label %done
done:
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@other_value_too(
; CHECK: ret i32 %v{{$}}
define i32 @other_value_too(ptr %p, ptr %q, i32 %x, i1 %c) {
entry:
  store i32 %x, ptr %p
  br label %loop
loop:
  store i32 0, ptr %q
  %r = getelementptr i32, ptr %q, i64 1
  store i32 %x, ptr %r
  br i1 %c, label %loop, label %done
done:
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@store_may_straddle(
; CHECK: ret i32 %v{{$}}
define i32 @store_may_straddle(ptr %p, ptr %q, i32 %x, i1 %c) {
entry:
  store i32 %x, ptr %p
  br label %loop
loop:
  store i32 %x, ptr %q, align 2
  br i1 %c, label %loop, label %done
done:
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@cell_may_straddle(
; CHECK: ret i32 %v{{$}}
define i32 @cell_may_straddle(ptr %p, ptr %q, i32 %x, i1 %c) {
entry:
  store i32 %x, ptr %p, align 2
  br label %loop
loop:
  store i32 %x, ptr %q
  br i1 %c, label %loop, label %done
done:
  %v = load i32, ptr %p, align 2
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@only_on_one_path(
; CHECK: ret i32 %v{{$}}
define i32 @only_on_one_path(ptr %p, ptr %q, i32 %x, i1 %c) {
entry:
  br i1 %c, label %set, label %loop
set:
  store i32 %x, ptr %p
  br label %loop
loop:
  store i32 %x, ptr %q
  br i1 %c, label %loop, label %done
done:
  %v = load i32, ptr %p
  ret i32 %v
}
