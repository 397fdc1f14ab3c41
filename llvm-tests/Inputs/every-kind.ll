; One rewrite of each kind.
target triple = "x86_64-pc-linux-gnu"

@g = global i32 0
@h = global i32 0
declare void @use(...) nosync memory(inaccessiblemem: write)
declare i32 @peek(ptr) memory(argmem: read) nounwind willreturn

define internal i32 @triple(i32 %x) {
  %y = mul i32 %x, 3
  store i32 %y, ptr @h
  ret i32 %y
}

define void @values(i32 %x) {
  %a = call i32 @triple(i32 %x)
  %b = mul i32 %x, 3
  call void (...) @use(i32 %a, i32 noundef %b)
  ret void
}

define void @twins(i32 %x) {
  %a = add nsw i32 %x, 1
  %b = add i32 %x, 1
  call void (...) @use(i32 %a, i32 noundef %b)
  ret void
}

define noundef i32 @loads(i32 %x) {
  store i32 %x, ptr @g
  call i32 @triple(i32 %x)
  %v = load i32, ptr @g
  store i32 %x, ptr @h
  ret i32 %v
}

define void @calls(i32 %x) {
  %a = mul i32 %x, 3
  %b = call i32 @triple(i32 %x)
  call void (...) @use(i32 %a, i32 noundef %b)
  ret void
}

define internal noundef i32 @arguments(i32 %a, i32 %b) {
  %s = udiv i32 %a, %b
  ret i32 %s
}

define internal noundef i1 @compares(ptr noalias %p, ptr %q) {
  %same = icmp eq ptr %p, %q
  ret i1 %same
}

define void @caller(i32 %x, ptr %p) {
  call i32 @arguments(i32 %x, i32 %x)
  call i1 @compares(ptr %p, ptr %p)
  ret void
}

define i1 @conditions(i32 %x) {
  %is_small = icmp ult i32 %x, 5
  call void @llvm.assume(i1 %is_small)
  %is_large = icmp ugt i32 %x, 4
  ret i1 %is_large
}

define void @hoists(i1 %c) {
entry:
  br label %loop
loop:
  %v = call i32 @peek(ptr @g)
  call i32 @triple(i32 noundef %v)
  br i1 %c, label %loop, label %done
done:
  ret void
}
