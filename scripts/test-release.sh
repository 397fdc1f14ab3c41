#!/usr/bin/env bash
# Tests what is shipped, on each LLVM or on the one given: the release build under the lit suite,
# the demo, the installation and the package.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/common.sh

(($# <= 1)) || die "usage: scripts/test-release.sh [22|19]"
versions=("$@")
(($#)) || versions=(22 19)

# All hosts come first, since some tests load the plugin into the wrong one.
for llvm in "${versions[@]}"; do
  check_llvm_version "$llvm"
  need_lit "$llvm" dpkg-dev
done
# That includes Debian 12's default LLVM, which later releases no longer have.
if is_in_apt llvm-14 2>/dev/null; then
  need_packages llvm-14
fi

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

for llvm in "${versions[@]}"; do
  step "The lit suite on the release build for LLVM $llvm"
  cargo_for "$llvm" build --release
  run_lit "$llvm" "$(target_directory "$llvm")/release"
  step "The demo, the installation and the package on LLVM $llvm"
  try_scripts "$llvm"
done

step "All tests of the release passed"
