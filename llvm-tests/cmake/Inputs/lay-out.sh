#!/usr/bin/env bash
# lay-out.sh SCRATCH COMMAND PLUGIN LLVM TEST
#
# Puts into SCRATCH the tree that scripts/install.sh would, the sources, and the parts of TEST.
set -euo pipefail
scratch=$1 command=$2 plugin=$3 llvm=$4 test=$5
here=$(dirname "$0")

rm -rf "$scratch"
split-file "$test" "$scratch"
cd "$scratch"
cp "$here/CMakeLists.txt" "$here"/../../hosts/Inputs/*.c .
install -D "$command" "prefix/bin/herbrand-$llvm"
install -D "$plugin" "prefix/lib/herbrand/llvm-$llvm/libherbrand.so"
install -D -t prefix/lib/cmake/Herbrand "$here"/../../../cmake/*.cmake
