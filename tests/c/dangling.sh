#!/usr/bin/env bash
# Usage: dangling.sh FORTRAN_COMPILER FOLDER_OF_THE_MODULE
set -euo pipefail
compile=("$1" -fsyntax-only -I"$2" "$(dirname "$0")/dangling.F90")

"${compile[@]}" -DMISTAKE=0
for mistake in 1 2; do
  if "${compile[@]}" -DMISTAKE=$mistake 2>/dev/null; then
    echo "mistake $mistake compiles"
    exit 1
  fi
done
