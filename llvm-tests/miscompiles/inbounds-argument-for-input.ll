; Tempting: %bounded is at least 8 bytes into its object, so the store to @cell misses the cell that is passed. False: %bounded is poison and unused here, and the load goes through %plain.
; GUARDS: output-drops-promises
; RUN: env HERBRAND_OPTIONS=profit %opt -passes='herbrand-eq' %s | clang -w -x ir - -o %t && %t
; RUN: env HERBRAND_OPTIONS=no-profit %opt -passes='herbrand-eq' %s | clang -w -x ir - -o %t && %t

@cell = global i32 0
@back = global i64 -8

define internal void @maybe_reset(ptr %p, i1 %really) noinline {
  br i1 %really, label %yes, label %no
yes:
  store i32 1, ptr %p
  br label %no
no:
  ret void
}

define i32 @probe(ptr %base, i1 %really) noinline {
  %plain = getelementptr i8, ptr %base, i64 8
  %bounded = getelementptr inbounds i8, ptr %base, i64 8
  store i32 1, ptr %plain
  store i32 2, ptr @cell
  call void @maybe_reset(ptr %bounded, i1 %really)
  %now = load i32, ptr %plain
  ret i32 %now
}

define i32 @main() {
  %back = load volatile i64, ptr @back
  %base = getelementptr i8, ptr @cell, i64 %back
  %r = call i32 @probe(ptr %base, i1 false)
  %bad = sub i32 2, %r
  ret i32 %bad
}
