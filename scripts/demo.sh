#!/usr/bin/env bash
# Builds the plugin and optimises an example, showing what it proves beside what GVN leaves.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/common.sh

(($# <= 1)) || die "usage: scripts/demo.sh [22|21|20|19]"
llvm=$(choose_llvm "$@")
need_llvm "$llvm" opt clang
# This build takes a fraction of the tuned one's time, and scripts/test.sh goes on from it.
cargo_for "$llvm" build --profile test --lib
plugin=$(target_directory "$llvm")/debug/libherbrand.so
example=examples/checksums.c

compile() {
  "$(llvm_tool "$llvm" clang)" -O2 -fno-discard-value-names -S -emit-llvm "$example" -o - "$@"
}

# Prints the function of interest without its attributes and metadata.
excerpt() {
  sed -E -n '/^define.*@intact/,/^}/ { s/^define.*(@.*\)).*/define \1 {/; s/, (align |!).*//; p }'
}

step "$example"
cat "$example"

step "What clang -O2 leaves, even with GVN and NewGVN run again"
compile | "$(llvm_tool "$llvm" opt)" -S -passes=gvn,newgvn | excerpt

step "What herbrand-eq proves"
optimised=$(compile -fpass-plugin="$plugin" -Rpass=herbrand-eq)

step "What clang -O2 -fpass-plugin=$plugin leaves"
excerpt <<<"$optimised"

printf '\nThis plugin for LLVM %s checks itself, and is slow. scripts/install.sh builds the tuned one.\n' \
  "$llvm"
