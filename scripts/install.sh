#!/usr/bin/env bash
# Builds the plugin and the command, and installs them under a prefix.
set -euo pipefail
checkout=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")

usage="usage: install.sh [--prefix DIRECTORY] [--llvm 22|21|20|19] [--git URL]

  --prefix  where to install; default: ~/.local
  --llvm    the LLVM major version; default: that of LLVM_CONFIG, or of the first
            llvm-config on the PATH, or else 22
  --git     build a fresh clone of URL instead of this checkout"

refuse() {
  printf 'error: %s\n%s\n' "$1" "$usage" >&2
  exit 2
}

prefix=~/.local llvm='' url=
while (($#)); do
  case $1 in
    -h | --help) echo "$usage" && exit ;;
    --prefix) prefix=${2:-} ;;
    --llvm) llvm=${2:-} ;;
    --git) url=${2:-} ;;
    *) refuse "unknown argument '$1'" ;;
  esac
  [[ -n ${2:-} ]] || refuse "$1 needs a value"
  shift 2
done
prefix=$(realpath --canonicalize-missing -- "$prefix")

# With --git, this file needs no checkout around it.
if [[ -n $url ]]; then
  checkout=$(mktemp -d)
  trap 'rm -rf "$checkout"' EXIT
  git clone --quiet --depth 1 -- "$url" "$checkout"
fi
[[ -f $checkout/scripts/common.sh ]] || refuse "${url:-$checkout} is not herbrand's source"
if [[ -n $url ]]; then
  "$checkout/scripts/install.sh" --prefix "$prefix" ${llvm:+--llvm "$llvm"}
  exit
fi
cd "$checkout"
source scripts/common.sh

llvm=$(choose_llvm "$llvm")
{ mkdir -p "$prefix" && [[ -w $prefix ]]; } || die "cannot write to $prefix; choose another --prefix"
need_llvm "$llvm"
build_and_install "$llvm" "$prefix"
say "Installed $prefix/bin/herbrand and $("$prefix/bin/herbrand" flags plugin)"
for tool in clang ld.lld; do
  llvm_tool "$llvm" "$tool" >/dev/null || say "Most uses also need $tool of LLVM $llvm, which is missing."
done
[[ :$PATH: == *":$prefix/bin:"* ]] || say "Add $prefix/bin to PATH to use it."
