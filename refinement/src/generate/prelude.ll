; The declarations that generated code may use. `iN` stands for the module's type of numbers.
; The interpreter derives what an unknown function does from its attributes.

target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"

declare void @show.bool(i1) #0
declare void @show.number(iN) #0
declare void @show.address(i64) #0
declare void @show.pointer(ptr) #0
attributes #0 = { memory(inaccessiblemem: readwrite) nosync nocallback nofree nounwind RETURNS }

declare iN @hook(i2, ptr, iN, iN)
declare void @unknown()
declare ptr @exchange(ptr)
declare void @leaf(ptr) nocallback nosync nounwind
declare void @quiet() nosync nofree nounwind
declare void @fill(ptr) memory(argmem: readwrite) nosync nocallback nofree nounwind willreturn
declare void @absorb(ptr) memory(argmem: readwrite, inaccessiblemem: readwrite) nosync nounwind
declare void @wait(ptr) memory(argmem: readwrite, inaccessiblemem: readwrite) nounwind
declare void @yield() nocallback nofree nounwind
declare void @borrow(ptr captures(none))
declare void @barrier() convergent memory(none) nounwind
declare i32 @puts(ptr) nofree nounwind
declare void @stop() noreturn nounwind
declare i32 @__gxx_personality_v0(...)

declare iN @mix(iN) memory(none) nosync nounwind willreturn
declare iN @peek(ptr) memory(argmem: read) nosync nofree nounwind willreturn
declare iN @survey(iN) memory(read) nosync nofree nounwind willreturn

declare iN @vote(iN) convergent memory(none) nosync nounwind
declare iN @round(iN) strictfp memory(none) nosync nounwind

@errno = external global i32
declare ptr @__errno_location() memory(none) nosync nounwind willreturn
declare i64 @strtol(ptr readonly, ptr captures(none), i32) nocallback nofree nounwind willreturn
declare void @complain() memory(errnomem: write) nosync nocallback nofree nounwind willreturn

declare noalias noundef ptr @malloc(i64 noundef) allockind("alloc,uninitialized") allocsize(0) #1
declare noalias noundef ptr @calloc(i64 noundef, i64 noundef) allockind("alloc,zeroed") allocsize(0, 1) #1
attributes #1 = { memory(inaccessiblemem: readwrite) nofree nounwind willreturn "alloc-family"="malloc" }
declare void @free(ptr allocptr noundef captures(none)) allockind("free") #2
attributes #2 = { memory(argmem: readwrite, inaccessiblemem: readwrite) nounwind willreturn "alloc-family"="malloc" }

declare iN @llvm.ctpop.iN(iN)
declare iN @llvm.abs.iN(iN, i1)
declare iN @llvm.umin.iN(iN, iN)
declare iN @llvm.smax.iN(iN, iN)
declare void @llvm.assume(i1)
declare void @llvm.lifetime.start.p0(ptr)
declare void @llvm.lifetime.end.p0(ptr)
declare ptr @llvm.threadlocal.address.p0(ptr)
declare void @llvm.memcpy.p0.p0.i64(ptr, ptr, i64, i1)
declare void @llvm.memmove.p0.p0.i64(ptr, ptr, i64, i1)
declare void @llvm.memset.p0.i64(ptr, i8, i64, i1)
