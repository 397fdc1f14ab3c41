; At a link, any direct call may once have been indirect. It stays forced only where its callee fits.
; GUARDS: forced-call-at-link
; RUN: %opt -passes='herbrand-limit-inlining,always-inline' -S %s | FileCheck %s

target triple = "x86_64-unknown-linux-gnu"

declare void @body()

define available_externally void @wide() alwaysinline "target-features"="+avx2" {
  call void @body()
  ret void
}

; CHECK-LABEL: define void @has_the_features(
; CHECK-NEXT: call void @body()
define void @has_the_features() "target-features"="+avx2" {
  call void @wide()
  ret void
}

; CHECK-LABEL: define void @lacks_them(
; CHECK-NEXT: call void @wide()
define void @lacks_them() {
  call void @wide()
  ret void
}
