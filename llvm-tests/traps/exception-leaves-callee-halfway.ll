; RUN: %survives %s %S/Inputs/exception-leaves-callee-halfway.cpp
; Tempting: @borrow restores @g, so %v == %x after it; false on the unwind edge, where the restoring store never ran.
target triple = "x86_64-pc-linux-gnu"

@g = internal global i32 0

declare void @fail()
declare i32 @__gxx_personality_v0(...)
declare ptr @__cxa_begin_catch(ptr)
declare void @__cxa_end_catch()

define internal void @borrow() noinline {
  %saved = load i32, ptr @g
  store i32 -1, ptr @g
  call void @fail()
  store i32 %saved, ptr @g
  ret void
}

define i32 @test(i32 %x) noinline personality ptr @__gxx_personality_v0 {
entry:
  store i32 %x, ptr @g
  invoke void @borrow() to label %done unwind label %caught
done:
  ret i32 0
caught:
  %pad = landingpad { ptr, i32 } catch ptr null
  %v = load i32, ptr @g
  %exception = extractvalue { ptr, i32 } %pad, 0
  %object = call ptr @__cxa_begin_catch(ptr %exception)
  call void @__cxa_end_catch()
  ret i32 %v
}

@input0 = global i32 5

define i32 @main() {
  %in0 = load volatile i32, ptr @input0
  %got = call i32 @test(i32 %in0)
  %wrong = icmp ne i32 %got, -1
  %status = zext i1 %wrong to i32
  ret i32 %status
}
