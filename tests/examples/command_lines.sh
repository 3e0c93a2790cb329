#!/usr/bin/env bash
# The example programs as a user runs them. Usage: command_lines.sh FOLDER_OF_PROGRAMS
set -euo pipefail
programs=$1
cd "$(mktemp -d)"
trap 'rm -rf "$PWD"' EXIT

writes() {
  for file in "$@"; do
    [[ -s $file ]] || { echo "$file was not written"; exit 1; }
  done
}

# refuses WORDS PROGRAM ARGUMENTS...: fails with one line that holds WORDS.
refuses() {
  local words=$1 program=$2
  shift 2
  if "$programs/$program" "$@" >/dev/null 2>error.txt; then
    echo "$program $* did not fail"
    exit 1
  fi
  if [[ $(wc -l <error.txt) != 1 ]] || ! grep -qF -- "$words" error.txt; then
    echo "$program $* should say '$words' in one line, but said: $(<error.txt)"
    exit 1
  fi
}

for program in kincol_demo kincol_flow kincol_validate; do
  "$programs/$program" --help >help.txt
  grep -q -- --output help.txt
done

"$programs/kincol_demo" --particles 5000 --output "a folder"
writes "a folder"/{operators.png,case{1,2}_es-fp_{exact,forward-euler}{.csv,_histogram.csv,.png}}
"$programs/kincol_demo" --particles 5000 --case 2 --operator bgk --integrator second-order \
  --store aos-float --dt 0.5 --seed 7
writes output/demo/case2_bgk_second-order.png

for flow in couette fourier shock; do
  "$programs/kincol_flow" $flow --particles 10 --settling-steps 10 --steps 100
  writes output/flow/$flow.{csv,png}
done

# ES-BGK's factors are limited beyond Δt = 3μ/p, which is 3.4e-7 s here.
warns_at() {
  "$programs/kincol_flow" fourier --operator es-bgk --cells 10 --settling-steps 0 --steps 10 \
    --dt "$1" >said.txt || exit 1
  grep -q "factors were limited" said.txt
}
warns_at 1e-6 || { echo "no warning of limited factors at a large step"; exit 1; }
! warns_at 1e-8 || { echo "a warning of limited factors at a small step"; exit 1; }

refuses --case kincol_demo --case 3
refuses --operator kincol_demo --operator shakhov
refuses --particles kincol_demo --particles -5
refuses --dt kincol_demo --dt nan
refuses --seed kincol_demo --seed -1
refuses "use Exact" kincol_demo --particles 100 --dt 0.2
refuses help.txt kincol_demo --particles 100 --output help.txt/below
refuses --density kincol_flow --density 0
refuses "omega is 3" kincol_flow --omega 3
refuses "use Exact" kincol_flow --integrator forward-euler --dt 1e-6
refuses studies kincol_validate nonsense
