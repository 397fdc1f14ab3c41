; LLVM folds both results of `llvm.sincos` in another precision than the library computes them.
; GUARDS: check-floats-in-struct
; REQUIRES: since-llvm20
; RUN: not %herbrand check %s | FileCheck %s
; CHECK: is unknown

@text = private constant [2 x i8] c"x\00"
declare void @__assert_fail(ptr, ptr, i32, ptr) noreturn

define i32 @main() {
  %both = call { float, float } @llvm.sincos.f32(float 12.75)
  %sine = extractvalue { float, float } %both, 0
  %is_folded = fcmp oeq float %sine, 0x3FC75F6880000000
  br i1 %is_folded, label %holds, label %fails
holds:
  ret i32 0
fails:
  call void @__assert_fail(ptr @text, ptr @text, i32 1, ptr @text)
  unreachable
}
