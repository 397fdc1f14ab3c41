#!/usr/bin/env bash
# refused.sh PLUGIN ITS-LLVM SCRATCH BINDIR THEIR-LLVM REMEDY
#
# Checks that the opt, clang and lld in BINDIR each refuse the plugin with the same message.
set -euo pipefail
plugin=$1 built=$2 scratch=$3 bindir=$4 host=$5 remedy=$6
source=$(dirname "$0")/walk.c

refuses() {
    not "$bindir/$1" "${@:2}" 2>&1 |
        grep -F "error: herbrand was built for LLVM $built but was loaded into LLVM $host." |
        grep -F "or rebuild herbrand $remedy."
}

refuses opt -load-pass-plugin="$plugin" -passes=herbrand-eq -disable-output /dev/null
refuses clang -O2 -fpass-plugin="$plugin" -c "$source" -o "$scratch.o"
"$bindir/clang" -O2 -flto -c "$source" -o "$scratch.o"
refuses ld.lld --load-pass-plugin="$plugin" -shared "$scratch.o" -o "$scratch.so"
