# shellcheck shell=bash
# What the scripts share: installing Debian packages, and building and testing for one LLVM version.
# Each script sources this file, and runs in the root of the checkout.

say() { printf '%s\n' "$*" >&2; }

die() {
  say "error: $*"
  exit 1
}

step() { printf '\n== %s\n' "$*"; }

check_llvm_version() {
  [[ $1 == 22 || $1 == 19 ]] || die "the LLVM version must be 22 or 19, not '$1'"
}

is_installed() {
  [[ $(dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null) =~ (^|$'\n')installed ]]
}

is_in_apt() {
  LC_ALL=C apt-cache policy "$1" | grep 'Candidate: [^(]' >/dev/null
}

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    die "there is no sudo here; run this as root and try again: $*"
  fi
}

# Installs those of the given packages that are missing. If none is, apt is left alone.
need_packages() {
  if ! command -v apt-get >/dev/null; then
    say "This system has no apt, so it must already have its equivalents of: $*"
    return
  fi
  local package missing=() unknown=()
  for package; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  say "Installing with apt-get: ${missing[*]}"
  # One unreachable repository fails the update, though the others may have all that is needed.
  as_root apt-get update -qq || say "warning: apt-get update failed; using the lists at hand"
  for package in "${missing[@]}"; do
    is_in_apt "$package" || unknown+=("$package")
  done
  if ((${#unknown[@]})); then
    die "apt's repositories lack ${unknown[*]}. Debian 12 has LLVM 22 and 19 once its security" \
      "repository is enabled; for other releases, add the LLVM project's apt repository."
  fi
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Installs what a build for LLVM $1 needs, and the packages that follow.
need_llvm() {
  command -v cargo >/dev/null || die "cargo was not found; install Rust first"
  local llvm=$1
  shift
  # Whoever sets LLVM_CONFIG brings an LLVM of their own.
  [[ -n ${LLVM_CONFIG:-} ]] || set -- "llvm-$llvm-dev" "$@"
  need_packages g++ "$@"
}

# Each version has a directory of its own, since both builds give files of the same names.
target_directory() {
  local target=${CARGO_TARGET_DIR:-target}
  [[ $1 == 22 ]] || target+=/llvm$1
  realpath --canonicalize-missing "$target"
}

# Runs the cargo subcommand $2 for LLVM $1, with the arguments that follow.
cargo_for() {
  local llvm=$1 subcommand=$2
  shift 2
  cargo "$subcommand" --locked --features "llvm$llvm" \
    --target-dir "$(target_directory "$llvm")" "$@"
}

# Runs the cargo subcommand $1 on the refinement tester, which is a crate of its own.
refinement_cargo() {
  cargo "$1" --locked --manifest-path refinement/Cargo.toml "${@:2}"
}

# Installs what the lit suite needs on LLVM $1, and the packages that follow.
need_lit() {
  local llvm=$1
  shift
  need_llvm "$llvm" "llvm-$llvm"{,-dev,-tools} "clang-$llvm" "lld-$llvm" \
    python3 cmake make ccache "$@"
}

# Runs the lit suite on LLVM $1, with the plugin and the command in the directory $2.
run_lit() {
  local llvm=$1 built=$2
  # Debian packages LLVM 19's lit as source only.
  local lit=("lit-$llvm")
  command -v "lit-$llvm" >/dev/null ||
    lit=(python3 "$("llvm-config-$llvm" --prefix)/build/utils/lit/lit.py")
  "${lit[@]}" --succinct --verbose --show-unsupported llvm-tests \
    --param llvm="$llvm" --param out="$built/llvm-tests" \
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
}
