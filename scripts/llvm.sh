# shellcheck shell=bash
# Finds an LLVM by its llvm-config, and installs or names the parts that it lacks.

# The first is the default.
llvm_versions=(22 21 20 19)

is_supported() { [[ $1 =~ ^[0-9]+$ && " ${llvm_versions[*]} " == *" $1 "* ]]; }

check_llvm_version() {
  is_supported "$1" || die "the LLVM version must be one of ${llvm_versions[*]}, not '$1'"
}

# A relative path starts where the script was called.
if [[ ${LLVM_CONFIG:-} == [!/]*/* && -x ${OLDPWD:-}/$LLVM_CONFIG ]]; then
  LLVM_CONFIG=$OLDPWD/$LLVM_CONFIG
fi

has_headers() { [[ -f $("$1" --includedir)/llvm/IR/Module.h ]]; }

# Prints the major version and the path of each llvm-config, a line for each. Those with headers
# come first, and otherwise the PATH decides.
list_llvm_configs() {
  local candidates=() directories directory name version line without_headers=
  if [[ -n ${LLVM_CONFIG:-} ]]; then
    candidates=("$(command -v "$LLVM_CONFIG")") || return 0
  else
    IFS=: read -ra directories <<<"$PATH"
    for directory in "${directories[@]}"; do
      for name in "${llvm_versions[@]/#/llvm-config-}" llvm-config; do
        candidates+=("${directory:-.}/$name")
      done
    done
  fi
  for name in "${candidates[@]}"; do
    if [[ -x $name ]] && version=$("$name" --version 2>/dev/null); then
      line="${version%%.*} $(realpath --no-symlinks -- "$name")"
      if has_headers "$name"; then echo "$line"; else without_headers+=$line$'\n'; fi
    fi
  done
  printf %s "$without_headers"
}

# Prints the path of the llvm-config of LLVM $1, or fails.
llvm_config() {
  local version path
  while read -r version path; do
    [[ $version == "$1" ]] && echo "$path" && return
  done <<<"$(list_llvm_configs)"
  return 1
}

ask_llvm() { "$(llvm_config "$1")" "$2"; }

# Prints $1 if it is given, and otherwise the version of the first supported llvm-config.
choose_llvm() {
  local version
  if [[ -n ${1:-} ]]; then
    check_llvm_version "$1"
    echo "$1" && return
  fi
  while read -r version _; do
    is_supported "$version" && echo "$version" && return
  done <<<"$(list_llvm_configs)"
  echo "${llvm_versions[0]}"
}

is_debians() {
  llvm_config "$1" >/dev/null && [[ $(ask_llvm "$1" --prefix) == "/usr/lib/llvm-$1" ]]
}

# Prints the path of the tool $2 of LLVM $1, or fails. conda-forge has those for tests in libexec.
llvm_tool() {
  local path
  for path in "$(ask_llvm "$1" --bindir)/$2" "$(ask_llvm "$1" --prefix)/libexec/llvm/$2"; do
    [[ -x $path ]] && echo "$path" && return
  done
  command -v "$2-$1"
}

die_without_llvm() {
  local found
  found=$(list_llvm_configs | sed -E 's/^([^ ]*) (.*)/\n  \2 is of LLVM \1./' | tr -s '\n')
  [[ -n $found || -z ${LLVM_CONFIG:-} ]] || die "LLVM_CONFIG is $LLVM_CONFIG, which cannot be run"
  die "no llvm-config fits. herbrand supports LLVM ${llvm_versions[*]}, and tried for $1.$found
Install one with its headers, clang and lld, and put its llvm-config on the PATH or in LLVM_CONFIG.
conda-forge's packages are llvmdev, clangxx and lld."
}

# Makes sure that herbrand can be built for LLVM $1, and that this has the tools that follow.
need_llvm() {
  has cargo || die "cargo was not found; install Rust first"
  local llvm=$1 tool packages=("llvm-$1-dev") missing=()
  shift
  for tool; do
    case $tool in
      clang*) packages+=("clang-$llvm") ;;
      ld.lld) packages+=("lld-$llvm") ;;
      lli) packages+=("llvm-$llvm-runtime") ;;
      FileCheck) packages+=("llvm-$llvm-tools") ;;
      *) packages+=("llvm-$llvm") ;;
    esac
  done
  if llvm_config "$llvm" >/dev/null; then
    if is_debians "$llvm" && has apt-get; then need_packages "${packages[@]}"; fi
  elif [[ -z ${LLVM_CONFIG:-} ]] && has apt-get; then
    need_packages "${packages[@]}"
  else
    die_without_llvm "$llvm"
  fi
  has_headers "$(llvm_config "$llvm")" || missing+=(headers)
  for tool; do
    llvm_tool "$llvm" "$tool" >/dev/null || missing+=("$tool")
  done
  ((${#missing[@]} == 0)) || die "the LLVM of $(llvm_config "$llvm") lacks: ${missing[*]}"
  local compiler=${CXX:-c++}
  need_programs cc:gcc "${compiler%% *}:g++" objcopy:binutils
}

# For tests: if neither this system nor apt has LLVM $1, adds conda-forge's to the end of the PATH.
# It lies in the target directory, so nothing that outlives a test may be built against it.
borrow_llvm() {
  local llvm=$1 prefix
  if [[ -n ${LLVM_CONFIG:-} ]] || llvm_config "$llvm" >/dev/null; then return; fi
  prefix=$(realpath --canonicalize-missing "${CARGO_TARGET_DIR:-target}/conda/llvm-$llvm")
  if [[ ! -f $prefix/complete ]]; then
    has micromamba || return 0
    if has apt-get && apt_offers "llvm-$llvm-dev"; then return; fi
    say "Installing LLVM $llvm from conda-forge into $prefix"
    micromamba create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge \
      {llvmdev,clangxx,lld}="$llvm"
    touch "$prefix/complete"
  fi
  PATH+=:$prefix/bin
}
