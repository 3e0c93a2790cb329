#!/usr/bin/env bash
# What a host's compiler makes of the headers. Usage: compilation.sh COMPILER INCLUDE_FLAGS...
set -euo pipefail
ulimit -c 0
here=$(cd "$(dirname "$0")" && pwd)
compile=("$@" -std=c++20 -I"$here/../../include")
cd "$(mktemp -d)"
trap 'rm -rf "$PWD"' EXIT

echo "-- $1: after hosts' macros"
"${compile[@]}" -Wall -Wextra -Werror -fsyntax-only "$here/host_macros.cpp"

echo "-- $1: a wrong policy gives a short error that names the concept"
"${compile[@]}" -fsyntax-only "$here/wrong_policy.cpp"
# Clang 14 names the arguments of a class whose constraints fail, but not the concept.
for mistake in "1:Operator|constraints not satisfied for class" 2:PositionedStore; do
  if "${compile[@]}" -fsyntax-only -DMISTAKE="${mistake%:*}" "$here/wrong_policy.cpp" 2>error.txt; then
    exit 1
  fi
  grep -qE "${mistake#*:}" error.txt
  (($(wc -l <error.txt) < 80))
done

if [[ $(uname -m) == x86_64 ]]; then
  for level in -O0 -O2; do
    echo "-- $1 $level: files with different -m flags in one program"
    "${compile[@]}" $level -c "$here/mixed_flags_part.cpp" -DPART=wide -mavx2 -mfma -o wide.o
    "${compile[@]}" $level -c "$here/mixed_flags_part.cpp" -DPART=plain -o plain.o
    "${compile[@]}" $level -c "$here/mixed_flags_main.cpp" -o main.o
    # The linker keeps the first copy of what is shared, so the wide file goes first.
    "$1" wide.o plain.o main.o -o mixed
    ./mixed
  done
  echo "-- $1: its plain part on a processor without AVX"
  qemu-x86_64 -cpu Nehalem ./mixed
fi
