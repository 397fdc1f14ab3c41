#!/usr/bin/env bash
# Builds the plugin and optimises an example, showing what it proves beside what GVN leaves.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/common.sh

(($# <= 1)) || die "usage: scripts/demo.sh [22|19]"
llvm=${1:-22}
check_llvm_version "$llvm"
need_llvm "$llvm" "llvm-$llvm" "clang-$llvm"
cargo_for "$llvm" build --release
plugin=$(target_directory "$llvm")/release/libherbrand.so
example=examples/checksums.c

compile() {
  "clang-$llvm" -O2 -fno-discard-value-names -S -emit-llvm "$example" -o - "$@"
}

# Prints the function of interest without its attributes and metadata.
excerpt() {
  sed -E -n '/^define.*@intact/,/^}/ { s/^define.*(@.*\)).*/define \1 {/; s/, (align |!).*//; p }'
}

step "$example"
cat "$example"

step "What clang -O2 leaves, even with GVN and NewGVN run again"
compile | "opt-$llvm" -S -passes=gvn,newgvn | excerpt

step "What herbrand-eq proves"
optimised=$(compile -fpass-plugin="$plugin" -Rpass=herbrand-eq)

step "What clang -O2 -fpass-plugin=$plugin leaves"
excerpt <<<"$optimised"
