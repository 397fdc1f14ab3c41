# shellcheck shell=bash
# Messages, and the programs that a script needs. Where there is apt, the missing ones are installed.

say() { printf '%s\n' "$*" >&2; }

die() {
  say "error: $*"
  exit 1
}

step() { printf '\n== %s\n' "$*"; }

has() { command -v "$1" >/dev/null; }

is_installed() {
  [[ $(dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null) =~ (^|$'\n')installed ]]
}

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif has sudo; then
    sudo "$@"
  else
    die "there is no sudo here; run this as root and try again: $*"
  fi
}

apt_offers() {
  if [[ -z ${has_updated_apt:-} ]]; then
    # One unreachable repository fails the update, though the others may have all that is needed.
    as_root apt-get update -qq || say "warning: apt-get update failed; using the lists at hand"
    has_updated_apt=yes
  fi
  LC_ALL=C apt-cache policy "$1" | grep 'Candidate: [^(]' >/dev/null
}

# Installs those of the given packages that are missing. If none is, apt is left alone.
need_packages() {
  if ! has apt-get; then
    say "This system has no apt, so it must already have its equivalents of: $*"
    return
  fi
  local package missing=() unknown=()
  for package; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  say "Installing with apt-get: ${missing[*]}"
  for package in "${missing[@]}"; do
    apt_offers "$package" || unknown+=("$package")
  done
  if ((${#unknown[@]})); then
    die "apt's repositories lack ${unknown[*]}. Debian 12 has LLVM 22 and 19 once its security" \
      "repository is enabled. For another, add the LLVM project's apt repository, or install it" \
      "from conda-forge and set LLVM_CONFIG to its llvm-config."
  fi
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Takes pairs such as objcopy:binutils, of a program and its Debian package. Installs the missing
# ones if there is apt, and prints those that are still missing.
try_programs() {
  local pair missing=()
  for pair; do
    has "${pair%:*}" || missing+=("$pair")
  done
  ((${#missing[@]})) || return 0
  if has apt-get; then
    need_packages "${missing[@]##*:}" >&2
  else
    echo "${missing[*]%:*}"
  fi
}

need_programs() {
  local missing
  missing=$(try_programs "$@") || exit
  [[ -z $missing ]] || die "install these programs, and try again: $missing"
}

# The tests that need a missing one of these are left out.
want_programs() {
  local missing
  missing=$(try_programs "$@") || exit
  [[ -z $missing ]] || say "warning: the tests that need these programs are left out: $missing"
}

# Makes $1 a virtual environment of Python's with the packages that follow, unless it is one already.
need_python_packages() {
  local venv=$1
  shift
  [[ $(cat "$venv/installed" 2>/dev/null) != "$*" ]] || return 0
  if ! python3 -c 'import ensurepip' 2>/dev/null; then
    need_packages python3-venv >&2
  fi
  say "Installing with pip into $venv: $*"
  { python3 -m venv --clear "$venv" && "$venv/bin/pip" install --quiet "$@"; } >&2 ||
    die "pip could not install $*"
  echo "$*" >"$venv/installed"
}
