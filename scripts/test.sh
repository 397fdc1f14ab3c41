#!/usr/bin/env bash
# Runs all tests: cargo's, the lit suite on each LLVM (or on the one given), and random programs.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/common.sh

(($# <= 1)) || die "usage: scripts/test.sh [22|19]"
versions=("$@")
(($#)) || versions=(22 19)

packages=(python3 cmake make ccache dpkg-dev)
for llvm in "${versions[@]}"; do
  check_llvm_version "$llvm"
  packages+=("llvm-$llvm"{,-dev,-tools} "clang-$llvm" "lld-$llvm")
  [[ $llvm != 22 ]] || packages+=(llvm-22-runtime csmith libcsmith-dev)
done
need_llvm "${versions[0]}" "${packages[@]}"
# One test loads the plugin into Debian 12's default LLVM, which later releases no longer have.
if is_in_apt llvm-14 2>/dev/null; then
  need_packages llvm-14
fi

run_lit() {
  local llvm=$1 target
  target=$(target_directory "$llvm")
  # Debian packages LLVM 19's lit as source only.
  local lit=("lit-$llvm")
  command -v "lit-$llvm" >/dev/null ||
    lit=(python3 "$("llvm-config-$llvm" --prefix)/build/utils/lit/lit.py")
  "${lit[@]}" --succinct --verbose --show-unsupported llvm-tests \
    --param llvm="$llvm" --param out="$target/llvm-tests" \
    --param plugin="$target/release/libherbrand.so" --param herbrand="$target/release/herbrand"
}

# The scripts that a user starts from, and their results away from the checkout.
try_scripts() {
  local llvm=$1 root
  scripts/demo.sh "$llvm" 2>&1 | grep 'ret i32 1$'
  scripts/install.sh --llvm "$llvm" --prefix "$scratch/$llvm/prefix"
  dpkg-deb --extract "$(scripts/package.sh "$llvm")" "$scratch/$llvm/package"
  for root in "$scratch/$llvm"/{prefix,package/usr}; do
    "clang-$llvm" -O2 "$("$root/bin/herbrand" flags compile)" -Rpass=herbrand-eq \
      examples/checksums.c -o "$scratch/checksums" 2>&1 | grep 'remark: replaced .* by true'
  done
}

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

step "Cargo tests"
cargo_for "${versions[0]}" test

for llvm in "${versions[@]}"; do
  step "The lit suite on LLVM $llvm"
  cargo_for "$llvm" build --release
  run_lit "$llvm"
  step "The demo, the installation and the package on LLVM $llvm"
  try_scripts "$llvm"
  if [[ $llvm == 22 ]]; then
    step "The refinement tester's own tests, and a quick batch of it"
    refinement_cargo test --release
    refinement_cargo run --release -- "$(target_directory 22)/release/libherbrand.so"
    step "Csmith programs with and without the pass"
    python3 benches/differential.py --plugin "$(target_directory 22)/release/libherbrand.so"
  fi
done

step "All tests passed"
