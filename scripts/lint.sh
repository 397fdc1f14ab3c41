#!/usr/bin/env bash
# Runs the formatters' checks and the linters on the Rust, C++, shell and Python code.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/common.sh

python_tools=(ruff==0.17.8 mypy==2.5.0)

need_llvm 22
need_llvm 19
need_programs clang-format-22:clang-format-22 shellcheck:shellcheck python3:python3 git:git
if ! { cargo fmt --version && cargo clippy --version; } &>/dev/null; then
  say "Installing with rustup: rustfmt clippy"
  rustup component add rustfmt clippy
fi
venv=$(target_directory 22)/lint-venv
need_python_packages "$venv" "${python_tools[@]}"

failed=()

# Runs a check, and carries on if it fails, so that one run shows all problems.
check() {
  step "$*"
  "$@" || failed+=("$*")
}

mapfile -t shell_scripts < <(git ls-files '*.sh' .ci/run)
mapfile -t python_scripts < <(git ls-files '*.py')

check cargo fmt --check
check cargo fmt --check --manifest-path fuzz/Cargo.toml
check cargo fmt --check --manifest-path refinement/Cargo.toml
check clang-format-22 --dry-run --Werror src/llvm/shim/* refinement/src/llvm/*.cpp
check shellcheck --external-sources "${shell_scripts[@]}"
check "$venv/bin/ruff" check
check "$venv/bin/ruff" format --check
check "$venv/bin/mypy" --strict
# lit dictates file names such as lit.cfg.py, which are no module names, so each goes alone.
for script in "${python_scripts[@]}"; do
  [[ $script == benches/* ]] || check "$venv/bin/mypy" --strict "$script"
done
# The Rust for LLVM 20 and 21 is that for 19.
for llvm in 22 19; do
  check cargo_for "$llvm" clippy --all-targets -- -D warnings
done
check cargo clippy --locked --no-default-features -- -D warnings
check refinement_cargo clippy --all-targets -- -D warnings

((${#failed[@]} == 0)) || die "these checks failed:$(printf '\n  %s' "${failed[@]}")"
step "All checks passed"
