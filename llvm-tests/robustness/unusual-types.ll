; Unusual types are optimised where that is possible, and never stop the pass.
; GUARDS: small-offset
; RUN: %opt -passes='herbrand-eq<no-profit>' -pass-remarks=herbrand-eq -S %s 2>%t | FileCheck %s
; RUN: %opt -passes='print<herbrand-model>,print<herbrand-eq>,herbrand-eq<verify;no-profit>' -disable-output %s 2>>%t
; RUN: not grep 'internal error' %t
target datalayout = "p1:16:16-p2:128:128-ni:3"

declare void @use(...)

; CHECK-LABEL: define {{.*}}@vector(
; CHECK: ret <4 x i1> {{splat \(i1 true\)|<i1 true, i1 true, i1 true, i1 true>}}
define <4 x i1> @vector(<4 x i32> %x, <4 x i1> %c) {
  %a = select <4 x i1> %c, <4 x i32> %x, <4 x i32> zeroinitializer
  %b = select <4 x i1> %c, <4 x i32> %x, <4 x i32> zeroinitializer
  %same = icmp eq <4 x i32> %a, %b
  ret <4 x i1> %same
}

; CHECK-LABEL: define {{.*}}@scalable(
; CHECK: @use(<vscale x 2 x double> %a, <vscale x 2 x double> %a, <vscale x 2 x i1> zeroinitializer)
define void @scalable(<vscale x 2 x double> %x, <vscale x 2 x ptr> %p, ptr %q) {
  %a = fneg <vscale x 2 x double> %x
  %b = fneg <vscale x 2 x double> %x
  %far = getelementptr <vscale x 2 x double>, ptr %q, i64 1
  store <vscale x 2 x double> %a, ptr %far
  load <vscale x 2 x double>, ptr %far
  %differ = icmp ne <vscale x 2 x ptr> %p, %p
  call void (...) @use(<vscale x 2 x double> %a, <vscale x 2 x double> %b, <vscale x 2 x i1> %differ)
  ret void
}

; CHECK-LABEL: define {{.*}}@huge_integer(
; CHECK: ret i4099 %x{{$}}
define i4099 @huge_integer(ptr %p, i4099 %x, i200 %i) {
  %q = getelementptr i8, ptr %p, i200 1267650600228229401496703205376
  store i4099 %x, ptr %q
  %a = shl i4099 %x, 340282366920938463463374607431768211457
  %b = udiv i4099 %x, 0
  call void (...) @use(i4099 %a, i4099 %b) nosync memory(none)
  %v = load i4099, ptr %q
  ret i4099 %v
}

; CHECK-LABEL: define {{.*}}@huge_memset(
; CHECK: ret i32 %v{{$}}
define i32 @huge_memset(ptr %p) {
  store i32 1, ptr %p
  call void @llvm.memset.p0.i128(ptr %p, i8 1, i128 18446744073709551616, i1 false)
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@address_spaces(
; CHECK: ret ptr addrspace(3) %x{{$}}
define ptr addrspace(3) @address_spaces(ptr addrspace(2) %p, ptr addrspace(3) %x) {
  %q = getelementptr i8, ptr addrspace(2) %p, i128 -16
  store ptr addrspace(3) %x, ptr addrspace(2) %q
  store i8 0, ptr addrspace(2) %p
  %v = load ptr addrspace(3), ptr addrspace(2) %q
  ret ptr addrspace(3) %v
}

; Offsets wrap at 16 bits here, so both stores go to one address.
; CHECK-LABEL: define {{.*}}@narrow_pointers(
; CHECK-NOT: ret i8 1
define i8 @narrow_pointers(ptr addrspace(1) %p) {
  store i8 1, ptr addrspace(1) %p
  %half = getelementptr i8, ptr addrspace(1) %p, i16 -32768
  %around = getelementptr i8, ptr addrspace(1) %half, i16 -32768
  store i8 2, ptr addrspace(1) %around
  %v = load i8, ptr addrspace(1) %p
  ret i8 %v
}

define internal target("spirv.Event") @same_event(target("spirv.Event") %x) {
  ret target("spirv.Event") %x
}

; CHECK-LABEL: define {{.*}}@target_type(
; CHECK: ret i32 1{{$}}
define i32 @target_type(ptr noalias %p, ptr %q, target("spirv.Event") %x, i1 %c) {
  store i32 1, ptr %p
  %y = call target("spirv.Event") @same_event(target("spirv.Event") %x)
  %z = select i1 %c, target("spirv.Event") %y, target("spirv.Event") zeroinitializer
  store target("spirv.Event") %z, ptr %q
  load target("spirv.Event"), ptr %q
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@aggregates(
; CHECK: @use({} %e, { [2 x x86_fp80], bfloat } %x, [100 x i8] %long)
define void @aggregates(ptr noalias %p, ptr noalias %q, ptr noalias %r, {} %e, { [2 x x86_fp80], bfloat } %x, [100 x i8] %long) {
  store {} %e, ptr %p
  store { [2 x x86_fp80], bfloat } %x, ptr %q
  store [100 x i8] %long, ptr %r
  %nested = insertvalue { [2 x x86_fp80], bfloat } %x, x86_fp80 0xK00000000000000000000, 0, 1
  extractvalue { [2 x x86_fp80], bfloat } %nested, 0, 0
  %changed = insertvalue [100 x i8] %long, i8 1, 99
  extractvalue [100 x i8] %changed, 99
  %b = load { [2 x x86_fp80], bfloat }, ptr %q
  %c = load [100 x i8], ptr %r
  call void (...) @use({} %e, { [2 x x86_fp80], bfloat } %b, [100 x i8] %c)
  ret void
}

; CHECK-LABEL: define {{.*}}@metadata_operands(
; CHECK: ret i32 1{{$}}
define i32 @metadata_operands(ptr %p, double %x) strictfp {
  call i64 @llvm.read_register.i64(metadata !{!"sp"}) strictfp
  store i32 1, ptr %p
  call void @llvm.experimental.noalias.scope.decl(metadata !0) strictfp
  call double @llvm.experimental.constrained.fadd.f64(double %x, double %x, metadata !"round.dynamic", metadata !"fpexcept.strict") strictfp
  %v = load i32, ptr %p
  ret i32 %v
}

; CHECK-LABEL: define {{.*}}@matrix_tiles(
; CHECK: ret i32 1{{$}}
define i32 @matrix_tiles(ptr noalias %p, <256 x i32> %x) {
  store i32 1, ptr %p
  %tile = call x86_amx @llvm.x86.cast.vector.to.tile.v256i32(<256 x i32> %x)
  bitcast x86_amx %tile to <256 x i32>
  %v = load i32, ptr %p
  ret i32 %v
}

!0 = !{!1}
!1 = distinct !{!1, !2}
!2 = distinct !{!2}
