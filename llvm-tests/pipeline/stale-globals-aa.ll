; SimplifyCFG puts the addresses of the globals in a table, and GlobalsAA does not notice.
; RUN: %opt -S %s \
; RUN:   -passes='require<globals-aa>,function(simplifycfg<sink-common-insts;switch-to-lookup>),herbrand-eq' \
; RUN:   | FileCheck %s
; CHECK: @switch.table
; CHECK: ret i32 %r{{$}}
target triple = "x86_64-unknown-linux-gnu"

@a = internal global i32 0
@b = internal global i32 0
@c = internal global i32 0
@d = internal global i32 0

define i32 @test(i32 %k, i32 %x) {
entry:
  store i32 1, ptr @a
  switch i32 %k, label %no [ i32 0, label %a i32 1, label %b i32 2, label %c i32 3, label %d ]
no:
  unreachable
a:
  store i32 %x, ptr @a
  br label %join
b:
  store i32 %x, ptr @b
  br label %join
c:
  store i32 %x, ptr @c
  br label %join
d:
  store i32 %x, ptr @d
  br label %join
join:
  %r = load i32, ptr @a
  ret i32 %r
}
