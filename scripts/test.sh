#!/usr/bin/env bash
# Runs the tests on one LLVM: cargo's, the lit suite, and on LLVM 22 random programs.
# All use one build, which is quick to make and has debug assertions.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/common.sh

(($# <= 1)) || die "usage: scripts/test.sh [22|21|20|19]"
llvm=$(choose_llvm "$@")
(($# == 0)) || borrow_llvm "$llvm"
need_lit "$llvm"
if [[ $llvm == 22 ]]; then
  need_llvm 22 lli llvm-stress
  want_programs csmith:csmith
  if has apt-get; then need_packages libcsmith-dev; fi
fi

step "Building for LLVM $llvm"
# `cargo test` alone would not put the plugin beside the command.
cargo_for "$llvm" build --profile test --lib --bins --tests
built=$(target_directory "$llvm")/debug

step "Cargo tests"
cargo_for "$llvm" test

step "The lit suite on LLVM $llvm"
run_lit "$llvm" "$built"

if [[ $llvm == 22 ]]; then
  # These scripts call LLVM's tools by Debian's names.
  mkdir -p "$built/tools"
  for tool in clang clang++ lli llvm-config llvm-stress opt; do
    ln -sf "$(llvm_tool 22 "$tool")" "$built/tools/$tool-22"
  done
  ln -sf "$(find_lit 22)" "$built/tools/lit-22"
  PATH=$built/tools:$PATH

  step "Each soundness guard has a test that fails without it"
  scripts/check-guards.py --plugin "$built/libherbrand.so"
  step "The refinement tester's own tests, and a quick batch of it"
  # For so few programs, more optimisation would cost more than it saves.
  export CARGO_PROFILE_RELEASE_OPT_LEVEL=1
  refinement_cargo test --release
  refinement_cargo run --release -- "$built/libherbrand.so"
  generators=(casts freedoms)
  if [[ -d /usr/include/csmith ]] && has csmith; then
    generators+=(csmith)
    step "Csmith programs with and without the pass"
    python3 benches/differential.py --plugin "$built/libherbrand.so"
  fi
  step "The verdicts on random programs against their runs"
  python3 benches/verdicts.py --herbrand "$built/herbrand"
  step "The equalities that are inferred in random programs against their runs"
  python3 benches/equalities.py --herbrand "$built/herbrand" "${generators[@]}"
fi

step "All tests passed"
