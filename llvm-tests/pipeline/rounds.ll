; Facts come before the vectoriser, also in a link. A printed pipeline parses.
; DEFINE: %{print} = -print-pipeline-passes -disable-output %s
; RUN: %opt -passes='default<O2>' %{print} | FileCheck %s --check-prefix=FILE -DLEVEL=O2
; RUN: %opt -passes='default<Oz>' %{print} | FileCheck %s --check-prefix=FILE -DLEVEL=Oz
; DEFINE: %{link} = 2>&1 | FileCheck %s --check-prefix=LINK --implicit-check-not=warning:
; RUN: %opt -passes='lto<O2>' %{print} %{link} -DLEVEL=O2
; RUN: %opt -passes='lto<O3>' %{print} %{link} -DLEVEL=O3
; RUN: %opt -passes='lto<Oz>' %{print} %{link} -DLEVEL=Oz
; RUN: %opt -passes='lto<O1>' %{print} 2>&1 | FileCheck %s --check-prefix=END --implicit-check-not=warning:
; RUN: %opt -passes='lto<O0>' %{print} | not grep herbrand
; FILE: herbrand-eq,herbrand-follow-up<[[LEVEL]]>,herbrand-eq<revisit>,herbrand-follow-up<[[LEVEL]]>,
; FILE-SAME: loop-vectorize
; LINK: cgscc(inline
; LINK-SAME: herbrand-eq<no-copies>,herbrand-follow-up<[[LEVEL]];link>,
; LINK-SAME: licm
; LINK-SAME: loop-vectorize
; LINK-NOT: herbrand-eq
; END-NOT: herbrand-follow-up
; END: herbrand-eq<no-noalias;no-copies>,function(herbrand-clean-up),globaldce,
; RUN: %if since-llvm20 %{ %opt -passes='lto-pre-link<O2>' %{print} | FileCheck %s --check-prefix=BEFORE %}
; BEFORE: herbrand-eq<no-copies>,herbrand-follow-up<O2>,herbrand-eq<no-copies;revisit>,
; RUN: %if since-llvm20 %{ %opt -passes='thinlto<O2>' %{print} | FileCheck %s --check-prefix=THIN %}
; THIN: herbrand-eq,herbrand-follow-up<O2;link>,herbrand-eq<revisit>,

; A named callee is inlined, and the constant that this uncovers is used by the next round. A function
; without a fact is left as it is.
; DEFINE: %{rounds} = -passes='herbrand-eq,herbrand-follow-up<O2>,herbrand-eq<revisit>,herbrand-follow-up<O2>'
; RUN: %opt %{rounds} -S %s | FileCheck %s

; The control simplifies the same functions, but makes no rewrite.
; RUN: env HERBRAND_OPTIONS=control %opt %{rounds} -S %s | FileCheck %s --check-prefix=CONTROL

@handler = global ptr null
@level = global i32 0

define void @install() noinline {
  store ptr @raise, ptr @handler
  ret void
}

define void @raise() {
  call void @set_level(i32 3)
  ret void
}

define void @set_level(i32 %x) noinline {
  store i32 %x, ptr @level
  ret void
}

; CHECK-LABEL: define {{.*}}@two_steps(
; CHECK: call void @set_level(i32 3)
; CHECK: ret i32 3
; CONTROL-LABEL: define {{.*}}@two_steps(
; CONTROL: call void %f()
; CONTROL: ret i32 %v
define i32 @two_steps() {
  call void @install()
  %f = load ptr, ptr @handler
  call void %f()
  %v = load i32, ptr @level
  %same = add i32 %v, 0
  ret i32 %same
}

; CHECK-LABEL: define {{.*}}@no_fact(
; CHECK: add i32 %x, 0
; CONTROL-LABEL: define {{.*}}@no_fact(
; CONTROL: add i32 %x, 0
define i32 @no_fact(i32 %x) {
  %same = add i32 %x, 0
  ret i32 %same
}
