// The callee is a mere declaration where the call becomes direct, and a link brings the two together.
// GUARDS: limit-before-link limit-at-full-link limit-at-thin-link
// GUARDS: forced-callee-beyond-default
// DEFINE: %{kernel} = clang -O2 -c %S/Inputs/kernel.c -o %t.kernel.o
// DEFINE: %{program} = clang -O2 -fpass-plugin=%plugin -fuse-ld=lld %s %t.kernel.o -o %t

// The plugin sees the callee's file, but not the link.
// RUN: %{kernel} -flto -fpass-plugin=%plugin && llvm-dis < %t.kernel.o | not grep alwaysinline
// RUN: %{program} -flto && %t
// RUN: %{kernel} -flto=thin -fpass-plugin=%plugin
// RUN: %{program} -flto=thin && %t

// The callee's file is not optimised, but the link is.
// RUN: %{kernel} -O0 -flto -fpass-plugin=%plugin
// RUN: %{program} -flto && %t

// It sees the link, but not the callee's file.
// RUN: %opt -passes='lto<O2>' -print-pipeline-passes -disable-output /dev/null | FileCheck %s
// RUN: %opt -passes='thinlto<O2>' -print-pipeline-passes -disable-output /dev/null | FileCheck %s
// CHECK-NOT: inline
// CHECK: herbrand-limit-inlining
// RUN: %{kernel} -flto -mavx2
// RUN: %{program} -flto -Wl,--load-pass-plugin=%plugin && %t
// RUN: %{kernel} -flto=thin -mavx2
// RUN: %{program} -flto=thin -Wl,--load-pass-plugin=%plugin && %t

void wide(void);
__attribute__((used)) void (*chosen)(void);

__attribute__((noinline)) void choose(void) { chosen = wide; }

int main(void) {
  if (!__builtin_cpu_supports("avx2"))
    return 0;
  choose();
  chosen();
}
