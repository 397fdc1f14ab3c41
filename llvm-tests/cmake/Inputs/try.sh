#!/usr/bin/env bash
# try.sh builds|fails PART [CMAKE-ARGUMENT...]
#
# Configures the project with the lines of PART.cmake in a new directory, builds it and runs its
# `program`. Prints what they print, in one line, since CMake wraps its messages.
set -euo pipefail
expected=$1 part=$2
shift 2

rm -rf build
outcome=fails
{
    CC=${CC:-clang} CXX=${CXX:-clang++} cmake -B build -DPART="$part" -DCMAKE_BUILD_TYPE=Release \
        -DCMAKE_PREFIX_PATH="$PWD/a prefix" "$@" && cmake --build build --verbose && build/program
} >log 2>&1 && outcome=builds
tr -s ' \n' ' ' <log
[[ $outcome == "$expected" ]] || { cat log >&2 && exit 1; }
