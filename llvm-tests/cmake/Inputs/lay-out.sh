#!/usr/bin/env bash
# lay-out.sh SCRATCH PLUGIN LLVM TEST
#
# Puts into SCRATCH the package as scripts/install.sh would, the sources, and the parts of TEST.
set -euo pipefail
scratch=$1 plugin=$2 llvm=$3 test=$4
here=$(dirname "$0")

rm -rf "$scratch"
split-file "$test" "$scratch"
cd "$scratch"
cp "$here/CMakeLists.txt" "$here"/../../hosts/Inputs/*.c .
install -D "$plugin" "a prefix/lib/herbrand/llvm-$llvm/libherbrand.so"
install -D -t "a prefix/lib/cmake/Herbrand" "$here"/../../../cmake/*.cmake
