; What makes a pointer dereferenceable holds where it is defined, and no longer.
; GUARDS: speculated-object-freed speculated-dynamic-alloca
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning:
target triple = "x86_64-pc-linux-gnu"

declare void @release(ptr)
declare void @keep(i32)
declare void @exit(i32) noreturn
declare dereferenceable(4) align 4 ptr @get()
declare void @llvm.assume(i1)

define internal void @may_exit(i1 %c) {
  br i1 %c, label %done, label %exits
exits:
  call void @exit(i32 0)
  unreachable
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@parameter(
; CHECK: loop:
; CHECK: %v = load i32
define void @parameter(ptr dereferenceable(4) align 4 %p, i1 %c) {
entry:
  call void @release(ptr %p)
  br label %loop
loop:
  call void @may_exit(i1 %c)
  %v = load i32, ptr %p
  br i1 %c, label %loop, label %done
done:
  call void @keep(i32 %v)
  ret void
}

; CHECK-LABEL: define {{.*}}@freed_by_another_thread(
; CHECK: loop:
; CHECK: %v = load i32
define void @freed_by_another_thread(ptr dereferenceable(4) align 4 %p, i1 %c) nofree {
entry:
  fence seq_cst
  br label %loop
loop:
  call void @may_exit(i1 %c)
  %v = load i32, ptr %p
  br i1 %c, label %loop, label %done
done:
  call void @keep(i32 %v)
  ret void
}

; CHECK-LABEL: define {{.*}}@result(
; CHECK: loop:
; CHECK: %v = load i32
define void @result(i32 %x, i1 %c) {
entry:
  %p = call ptr @get()
  call void @release(ptr %p)
  br label %loop
loop:
  call void @may_exit(i1 %c)
  %v = load i32, ptr %p
  br i1 %c, label %loop, label %done
done:
  call void @keep(i32 %v)
  ret void
}

; CHECK-LABEL: define {{.*}}@metadata(
; CHECK: loop:
; CHECK: %v = load i32
define void @metadata(ptr %slot, i1 %c) {
entry:
  %p = load ptr, ptr %slot, !dereferenceable !{i64 4}, !align !{i64 4}
  call void @release(ptr %p)
  br label %loop
loop:
  call void @may_exit(i1 %c)
  %v = load i32, ptr %p
  br i1 %c, label %loop, label %done
done:
  call void @keep(i32 %v)
  ret void
}

; CHECK-LABEL: define {{.*}}@assumption(
; CHECK: loop:
; CHECK: %v = load i32
define void @assumption(ptr %p, i1 %c) {
entry:
  call void @llvm.assume(i1 true) ["dereferenceable"(ptr %p, i64 4), "align"(ptr %p, i64 4)]
  call void @release(ptr %p)
  br label %loop
loop:
  call void @may_exit(i1 %c)
  %v = load i32, ptr %p
  br i1 %c, label %loop, label %done
done:
  call void @keep(i32 %v)
  ret void
}

; CHECK-LABEL: define {{.*}}@popped_from_the_stack(
; CHECK: loop:
; CHECK: %v = load i32
define void @popped_from_the_stack(i32 %x, i1 %c) {
entry:
  br label %inner
inner:
  %top = call ptr @llvm.stacksave()
  %p = alloca i32
  call void @release(ptr %p)
  call void @llvm.stackrestore(ptr %top)
  br label %loop
loop:
  call void @may_exit(i1 %c)
  %v = load i32, ptr %p
  br i1 %c, label %loop, label %done
done:
  call void @keep(i32 %v)
  ret void
}

; CHECK-LABEL: define {{.*}}@nothing_frees(
; CHECK: load i32, ptr %p
; CHECK: loop:
define void @nothing_frees(ptr dereferenceable(4) align 4 %p, i1 %c) nofree nosync {
entry:
  br label %loop
loop:
  call void @may_exit(i1 %c)
  %v = load i32, ptr %p
  br i1 %c, label %loop, label %done
done:
  call void @keep(i32 %v)
  ret void
}
