# shellcheck shell=bash
# What the scripts share: building, testing and installing for one LLVM version.
# Each script sources this file, and runs in the root of the checkout.

source scripts/system.sh
source scripts/llvm.sh

# Each version has a directory of its own, since all builds give files of the same names.
target_directory() {
  local target=${CARGO_TARGET_DIR:-target}
  [[ $1 == 22 ]] || target+=/llvm$1
  realpath --canonicalize-missing "$target"
}

# Runs the cargo subcommand $2 for LLVM $1, with the arguments that follow.
cargo_for() {
  local llvm=$1 subcommand=$2 config setting=()
  shift 2
  # Where build.rs finds this LLVM by its name, the variable would only make a plain `cargo` build anew.
  config=$(llvm_config "$llvm")
  [[ -z ${LLVM_CONFIG:-} && $config -ef $(command -v "llvm-config-$llvm") ]] ||
    setting=("LLVM_CONFIG=$config")
  env "${setting[@]}" cargo "$subcommand" --locked --features "llvm$llvm" \
    --target-dir "$(target_directory "$llvm")" "$@"
}

# Runs the cargo subcommand $1 on the refinement tester, which is a crate of its own.
refinement_cargo() {
  LLVM_CONFIG=$(llvm_config 22) cargo "$1" --locked --manifest-path refinement/Cargo.toml "${@:2}"
}

# Installs what the lit suite needs on LLVM $1, and the tools of LLVM's that follow.
need_lit() {
  need_llvm "$@" opt clang clang++ ld.lld FileCheck
  need_programs python3:python3
  want_programs cmake:cmake make:make ccache:ccache
}

# Prints the path of a lit for LLVM $1. Any will do, and not every LLVM comes with one.
find_lit() {
  local source venv
  source=$(ask_llvm "$1" --prefix)/build/utils/lit/lit.py venv=$(target_directory 22)/lit-venv
  llvm_tool "$1" lit || command -v "$source" || command -v lit || command -v lit-22 ||
    { need_python_packages "$venv" lit==18.1.8 && echo "$venv/bin/lit"; }
}

# Runs the lit suite on LLVM $1, with the plugin and the command in the directory $2.
run_lit() {
  local llvm=$1 built=$2 lit
  lit=$(find_lit "$llvm")
  "$lit" --succinct --verbose --show-unsupported llvm-tests \
    --param llvm="$llvm" --param llvm-config="$(llvm_config "$llvm")" \
    --param out="$built/llvm-tests" \
    --param plugin="$built/libherbrand.so" --param herbrand="$built/herbrand"
}

# Builds for LLVM $1, and lays the result out under the prefix $2, where `herbrand flags` looks.
build_and_install() {
  local llvm=$1 prefix=$2 built
  cargo_for "$llvm" build --release
  built=$(target_directory "$llvm")/release
  install -D --strip "$built/herbrand" "$prefix/bin/herbrand-$llvm"
  ln -sf "herbrand-$llvm" "$prefix/bin/herbrand"
  install -D --strip -m 644 "$built/libherbrand.so" "$prefix/lib/herbrand/llvm-$llvm/libherbrand.so"
  install -D -m 644 -t "$prefix/lib/cmake/Herbrand" cmake/*.cmake
}
