#!/usr/bin/env bash
# Tests what is shipped, on each LLVM or on the one given: the release build under the lit suite,
# the demo, the installation and the packages.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/common.sh

(($# <= 1)) || die "usage: scripts/test-release.sh [22|21|20|19]"
versions=("$@")
(($#)) || versions=("${llvm_versions[@]}")

# All hosts come first, since some tests load the plugin into the wrong one.
for llvm in "${versions[@]}"; do
  check_llvm_version "$llvm"
  borrow_llvm "$llvm"
  need_lit "$llvm"
done
need_programs cmake:cmake make:make git:git
# That includes Debian 12's default LLVM, which later releases no longer have.
if has apt-get && ! has opt-14 && apt_offers llvm-14; then
  need_packages llvm-14
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Prints a PATH that has the LLVM $1, but no other LLVM and no apt.
path_with_only() {
  local directories directory program others=$scratch/$1/programs
  mkdir -p "$others"
  IFS=: read -ra directories <<<"$PATH"
  for directory in "${directories[@]}"; do
    for program in "$directory"/*; do
      case ${program##*/} in
        *llvm* | *clang* | *lld* | opt | opt-* | apt* | dpkg*) ;;
        *) [[ ! -x $program || -e $others/${program##*/} ]] || ln -s "$program" "$others" ;;
      esac
    done
  done
  echo "$(ask_llvm "$1" --bindir):$others"
}

# Uses the tree that is installed under $2 for LLVM $1, away from the checkout.
try_installation() (
  local clang herbrand=$2/bin/herbrand examples=$PWD/examples lto
  local project=$PWD/llvm-tests/cmake/Inputs/installed
  clang=$(llvm_tool "$1" clang)
  cd "$(mktemp -d -p "$scratch")"
  "$herbrand" flags compile >compile.flags
  "$herbrand" flags link >link.flags
  "$clang" -O2 @compile.flags -Rpass=herbrand-eq "$examples/checksums.c" 2>&1 | grep 'by true'
  ./a.out
  for lto in full thin; do
    "$clang" -O2 -flto="$lto" @link.flags -Rpass=herbrand-eq "$examples/checksums.c" 2>&1 |
      grep 'by true'
    ./a.out
  done
  { "$herbrand" check "$examples/ledger.c" || (($? == 1)); } | grep 'holds, by the summary of book'
  for lto in OFF ON; do
    cmake -S "$project" -B "$lto" -DCMAKE_PREFIX_PATH="$2" -DCMAKE_C_COMPILER="$clang" \
      -DCMAKE_BUILD_TYPE=Release -DCMAKE_INTERPROCEDURAL_OPTIMIZATION="$lto" >/dev/null
    cmake --build "$lto" >/dev/null
    "$lto/checksums/checksums" | grep '38 1185 36742'
  done
)

# The scripts that a user starts from. Beyond Debian, they must find the version by themselves.
try_scripts() (
  local llvm=$1 prefix=$scratch/$1/prefix version=$1
  if is_debians "$llvm"; then
    mkdir "$scratch/$llvm"
    dpkg-deb --extract "$(scripts/package.sh "$llvm")" "$scratch/$llvm/package"
    try_installation "$llvm" "$scratch/$llvm/package/usr"
  else
    PATH=$(path_with_only "$llvm") version=
  fi
  scripts/install.sh ${version:+--llvm "$version"} --prefix "$prefix"
  try_installation "$llvm" "$prefix"
  # The demo needs a build of its own, and the first two versions cover Debian and conda-forge.
  if [[ ${versions[*]:0:2} == *$llvm* ]]; then
    scripts/demo.sh ${version:+"$version"} 2>&1 | grep 'ret i32 1$'
  fi
)

# A crate that depends on the library alone works, and gets nothing of the command's or of LLVM's.
try_library() (
  local checkout=$PWD
  export CARGO_TARGET_DIR=$scratch/library/target
  cargo new --quiet --vcs none --name user "$scratch/library"
  # It keeps the versions that the rest was tested with.
  cp Cargo.lock "$scratch/library"
  cd "$scratch/library"
  cargo add --quiet --path "$checkout/library" --rename herbrand herbrand-library
  cat >src/main.rs <<'END'
fn main() {
    let source = "global x, y; main() { x := a; y := a; assert x = y; }";
    assert!(herbrand::Program::parse("twins.hb", source).unwrap().check().all_hold());
}
END
  cargo run --quiet
  cargo tree >crates
  ! grep -E 'clap|serde_json|tempfile|llvm-sys' crates
)

for llvm in "${versions[@]}"; do
  step "The lit suite on the release build for LLVM $llvm"
  cargo_for "$llvm" build --release
  run_lit "$llvm" "$(target_directory "$llvm")/release"
  step "The demo, the installation and the packages on LLVM $llvm"
  try_scripts "$llvm"
done
step "The library by itself"
try_library

step "All tests of the release passed"
