; Only an edited function loses analyses, and it keeps those of its control flow.
; RUN: %opt -disable-output -debug-pass-manager -verify-analysis-invalidation %s \
; RUN:   -passes='function(require<domtree>,require<memoryssa>),herbrand-eq,function(verify<domtree>,verify<memoryssa>)' 2>&1 \
; RUN:   | FileCheck %s --implicit-check-not='Invalidating analysis: {{DominatorTree|.* on untouched}}'
; RUN: %opt -disable-output -verify-analysis-invalidation -passes=herbrand-eq %S/../Inputs/every-kind.ll
; RUN: %opt -disable-output -verify-analysis-invalidation -passes='herbrand-eq<verify>' %S/../Inputs/every-kind.ll

; CHECK: Running pass: HerbrandPass
; CHECK: Invalidating analysis: MemorySSAAnalysis on edited

define i32 @edited(ptr %p) {
  store i32 1, ptr %p
  %v = load i32, ptr %p
  ret i32 %v
}

define i32 @untouched(ptr %p) {
  %v = load i32, ptr %p
  ret i32 %v
}
