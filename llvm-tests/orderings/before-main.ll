; What runs before `main` may store to a global whose address escapes.
; GUARDS: start-has-no-exports start-has-no-sections start-has-no-ifuncs start-has-no-assembly
; RUN: split-file %s %t
; DEFINE: %{run} = %opt -passes='herbrand-eq<main-once>' -S
; RUN: %{run} %t/common.ll | FileCheck %s --check-prefix=KNOWN
; RUN: %opt -passes=herbrand-eq -S %t/common.ll | FileCheck %s
; RUN: cat %t/constructor.ll %t/common.ll | %{run} | FileCheck %s
; RUN: cat %t/exported.ll %t/common.ll | %{run} | FileCheck %s
; RUN: cat %t/section.ll %t/common.ll | %{run} | FileCheck %s
; RUN: cat %t/ifunc.ll %t/common.ll | %{run} | FileCheck %s
; RUN: cat %t/assembly.ll %t/common.ll | %{run} | FileCheck %s
; RUN: cat %t/inline.ll %t/common.ll | %{run} | FileCheck %s
; KNOWN: ret i32 7
; CHECK: ret i32 %first

;--- common.ll
@count = internal global i32 7
declare void @keep(ptr)

define internal ptr @early() {
  store i32 0, ptr @count
  ret ptr @keep
}

define i32 @main() {
  %first = load i32, ptr @count
  call void @keep(ptr @count)
  ret i32 %first
}

;--- constructor.ll
@llvm.global_ctors = appending global [1 x {i32, ptr, ptr}] [{i32, ptr, ptr} {i32 1, ptr @early, ptr null}]

;--- exported.ll
@shown = global ptr @count

;--- section.ll
@hook = internal global ptr @early, section ".init_array"

;--- ifunc.ll
@chosen = internal ifunc void (), ptr @early

;--- assembly.ll
module asm ".section .init_array; .quad early"

;--- inline.ll
define internal void @never_called() {
  call void asm sideeffect ".pushsection .init_array; .quad ${0:c}; .popsection", "i"(ptr @early)
  ret void
}
