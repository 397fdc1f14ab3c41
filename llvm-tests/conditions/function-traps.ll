; Calls with the same arguments that need not have the same result.
; GUARDS: pure-operator pure-callee pure-branch pure-edge pure-without-unknowns
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s 2>&1 | FileCheck %s --implicit-check-not=warning: --implicit-check-not='@use(i1 {{true|false}})'
; RUN: %opt -passes=%starved -S %s 2>&1 | FileCheck %s --implicit-check-not=warning: --implicit-check-not='@use(i1 {{true|false}})'

declare void @use(i1)
declare i32 @coin()
declare i32 @opaque(i32) memory(none) nounwind willreturn
declare i32 @personality(...)

@seed = internal global i32 1

define internal i32 @freezes(i32 %x) {
  %next = add nsw i32 %x, 1
  %frozen = freeze i32 %next
  ret i32 %frozen
}

define internal i32 @uses_undef(i32 %x) {
  %any = xor i32 %x, undef
  ret i32 %any
}

define internal i32 @makes_a_nan(i32 %x) {
  %float = bitcast i32 %x to float
  %product = fmul float %float, 0.0
  %bits = bitcast float %product to i32
  %sign = lshr i32 %bits, 31
  ret i32 %sign
}

define internal i32 @may_pass_poison(i32 %x) {
  %next = add nsw i32 %x, 1
  %any = call i32 @opaque(i32 %next)
  ret i32 %any
}

define internal i32 @tosses(i32 %x) {
  %toss = call i32 @coin()
  %sum = add i32 %toss, %x
  ret i32 %sum
}

define internal i32 @calls_one_that_tosses(i32 %x) {
  %inner = call i32 @tosses(i32 %x)
  ret i32 %inner
}

define internal i32 @branches_on_a_toss(i32 %x) {
entry:
  %toss = call i32 @coin()
  %heads = icmp eq i32 %toss, 0
  br i1 %heads, label %other, label %join
other:
  br label %join
join:
  %result = phi i32 [ %x, %entry ], [ 7, %other ]
  ret i32 %result
}

define internal i32 @catches(i32 %x) personality ptr @personality {
entry:
  invoke i32 @coin() to label %returned unwind label %caught
returned:
  ret i32 %x
caught:
  %exception = landingpad { ptr, i32 } catch ptr null
  ret i32 7
}

define internal i32 @advances(i32 %x) {
  %old = load i32, ptr @seed
  %new = mul i32 %old, %x
  store i32 %new, ptr @seed
  %bit = and i32 %new, 256
  ret i32 %bit
}

define internal i32 @hashes(i32 %x) {
  %square = mul i32 %x, %x
  %bit = and i32 %square, 256
  ret i32 %bit
}

; CHECK-LABEL: define {{.*}}@twice_freezes(
define void @twice_freezes(i32 %x, i32 %y) {
  %first = call i32 @freezes(i32 %x)
  %test1 = icmp eq i32 %first, 0
  br i1 %test1, label %passed1, label %done
passed1:
  %second = call i32 @freezes(i32 %x)
  %question = icmp eq i32 %second, 0
  call void @use(i1 %question)
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@twice_uses_undef(
define void @twice_uses_undef(i32 %x, i32 %y) {
  %first = call i32 @uses_undef(i32 %x)
  %test1 = icmp eq i32 %first, 0
  br i1 %test1, label %passed1, label %done
passed1:
  %second = call i32 @uses_undef(i32 %x)
  %question = icmp eq i32 %second, 0
  call void @use(i1 %question)
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@twice_makes_a_nan(
define void @twice_makes_a_nan(i32 %x, i32 %y) {
  %first = call i32 @makes_a_nan(i32 %x)
  %test1 = icmp eq i32 %first, 0
  br i1 %test1, label %passed1, label %done
passed1:
  %second = call i32 @makes_a_nan(i32 %x)
  %question = icmp eq i32 %second, 0
  call void @use(i1 %question)
  br label %done
done:
  ret void
}

; Within one function the first result could replace the second.
define internal void @asks_again(i32 %x) {
  %second = call i32 @may_pass_poison(i32 %x)
  %question = icmp eq i32 %second, 0
  call void @use(i1 %question)
  ret void
}

; CHECK-LABEL: define {{.*}}@twice_may_pass_poison(
define void @twice_may_pass_poison(i32 %x, i32 %y) {
  %first = call i32 @may_pass_poison(i32 %x)
  %test1 = icmp eq i32 %first, 0
  br i1 %test1, label %passed1, label %done
passed1:
  call void @asks_again(i32 %x)
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@twice_tosses(
define void @twice_tosses(i32 %x, i32 %y) {
  %first = call i32 @tosses(i32 %x)
  %test1 = icmp eq i32 %first, 0
  br i1 %test1, label %passed1, label %done
passed1:
  %second = call i32 @tosses(i32 %x)
  %question = icmp eq i32 %second, 0
  call void @use(i1 %question)
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@twice_calls_one_that_tosses(
define void @twice_calls_one_that_tosses(i32 %x, i32 %y) {
  %first = call i32 @calls_one_that_tosses(i32 %x)
  %test1 = icmp eq i32 %first, 0
  br i1 %test1, label %passed1, label %done
passed1:
  %second = call i32 @calls_one_that_tosses(i32 %x)
  %question = icmp eq i32 %second, 0
  call void @use(i1 %question)
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@twice_branches_on_a_toss(
define void @twice_branches_on_a_toss(i32 %x, i32 %y) {
  %first = call i32 @branches_on_a_toss(i32 %x)
  %test1 = icmp eq i32 %first, 0
  br i1 %test1, label %passed1, label %done
passed1:
  %second = call i32 @branches_on_a_toss(i32 %x)
  %question = icmp eq i32 %second, 0
  call void @use(i1 %question)
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@twice_catches(
define void @twice_catches(i32 %x, i32 %y) {
  %first = call i32 @catches(i32 %x)
  %test1 = icmp eq i32 %first, 0
  br i1 %test1, label %passed1, label %done
passed1:
  %second = call i32 @catches(i32 %x)
  %question = icmp eq i32 %second, 0
  call void @use(i1 %question)
  br label %done
done:
  ret void
}

; The cell is an argument too, and the first call changes it.
; CHECK-LABEL: define {{.*}}@with_another_cell(
define void @with_another_cell(i32 %x, i32 %y) {
  %first = call i32 @advances(i32 %x)
  %test1 = icmp eq i32 %first, 0
  br i1 %test1, label %passed1, label %done
passed1:
  %second = call i32 @advances(i32 %x)
  %question = icmp eq i32 %second, 0
  call void @use(i1 %question)
  br label %done
done:
  ret void
}

; CHECK-LABEL: define {{.*}}@with_another_argument(
define void @with_another_argument(i32 %x, i32 %y) {
  %first = call i32 @hashes(i32 %x)
  %test1 = icmp eq i32 %first, 0
  br i1 %test1, label %passed1, label %done
passed1:
  %second = call i32 @hashes(i32 %y)
  %question = icmp eq i32 %second, 0
  call void @use(i1 %question)
  br label %done
done:
  ret void
}
