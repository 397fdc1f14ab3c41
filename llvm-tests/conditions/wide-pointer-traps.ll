; Pointers with equal addresses may differ in their other bits.
; GUARDS: wide-pointer-comparison
; RUN: %opt -passes='herbrand-eq<no-profit>' -S %s | FileCheck %s
; CHECK: ret i1 %d
target datalayout = "e-p2:64:64:64:32"

define i1 @same_tag(ptr addrspace(2) %p, ptr addrspace(2) %q) {
  %c = icmp eq ptr addrspace(2) %p, %q
  br i1 %c, label %same, label %other
same:
  %a = ptrtoint ptr addrspace(2) %p to i64
  %b = ptrtoint ptr addrspace(2) %q to i64
  %d = icmp eq i64 %a, %b
  ret i1 %d
other:
  ret i1 false
}
