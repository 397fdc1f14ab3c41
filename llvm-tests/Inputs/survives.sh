#!/usr/bin/env bash
# survives.sh PLUGIN STARVED-PIPELINE SCRATCH PROGRAM.ll [OTHER-SOURCE]
#
# Checks that a program still exits 0 after the pass, linked at -O0 and at -O2: once with default
# options, and once after the runs with tiny budgets if those leave different code.
set -euo pipefail
plugin=$1 starved=$2 scratch=$3 program=$4
objects=()
if [[ $# -gt 4 ]]; then
    clang -c "$5" -o "$scratch.other.o"
    objects=("$scratch.other.o")
fi

link_and_run() {
    for level in -O0 -O2; do
        clang++ "$level" -fuse-ld=lld -pthread "$1" "${objects[@]}" -o "$scratch.exe"
        timeout 60 "$scratch.exe" || {
            echo "$1 exits $? when linked at $level" >&2
            exit 1
        }
    done
}

# A panic leaves the program as it is, so the warning is all that tells of it.
optimise() {
    opt -load-pass-plugin="$plugin" -passes="$1" -S "$program" -o "$2" 2>&1 | diff /dev/null -
}

optimise herbrand-eq "$scratch.default.ll"
link_and_run "$scratch.default.ll"
optimise "$starved" "$scratch.starved.ll"
cmp -s "$scratch.default.ll" "$scratch.starved.ll" || link_and_run "$scratch.starved.ll"
