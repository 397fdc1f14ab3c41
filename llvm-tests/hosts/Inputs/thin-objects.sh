#!/usr/bin/env bash
# Compiles main.c and three copies of unit.c for ThinLTO, without the pass, and lists the objects.
set -euo pipefail
inputs=$(dirname "$0")

clang -O2 -flto=thin -c "$inputs/main.c"
for name in first second third; do
  clang -O2 -flto=thin -DNAME="$name" -c "$inputs/unit.c" -o "$name.o"
done
echo main.o first.o second.o third.o
