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

for program in kincol_demo kincol_flow kincol_cylinder kincol_validate; do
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

"$programs/kincol_flow" fourier --gas N2:0.79,O2:0.21 --particles 10 --settling-steps 0 --steps 10 >said.txt
grep -q "of O2" said.txt
"$programs/kincol_cylinder" --gas air --rings 4 --sectors 4 --particles 2000 --settling-steps 0 --steps 20
writes output/cylinder/cylinder{.png,_field.csv,_wall.csv}

"$programs/kincol_cylinder" --react --quiet --speed 7500 --wall-temperature 1000 --rings 4 --sectors 4 \
  --particles 4000 --settling-steps 50 --steps 20
awk -F, 'NR > 1 && $6 > 0 { found = 1 } END { exit !found }' output/cylinder/cylinder_field.csv
"$programs/kincol_demo" --quiet --particles 1000

printf 'N2 28 4.65e-26 2 0.2 2 0.02 3371 1 0\nN 14 2.325e-26 0 0 0 0 0 1 0\n' >n.species
printf 'N2 4.11e-10 0.74 273.15 1.36 18 91 9.1 220\nN 3e-10 0.8 273.15 1 0 0 0 0\n' >n.vss
printf 'N2 + N2 --> N + N + N2\nD A 1 1.56e-18 1e-8 -1.6 -1.56e-18\n' >n.tce
files=(--species-file n.species --collision-file n.vss)
"$programs/kincol_cylinder" --gas N2,N:0 "${files[@]}" --relax variable --vibrate smooth \
  --reaction-file n.tce --rings 4 --sectors 4 --particles 2000 --settling-steps 0 --steps 20

short_flow() {
  "$programs/kincol_flow" fourier --cells 10 --settling-steps 0 "$@" >said.txt || exit 1
  cat said.txt
}
[[ $(short_flow --steps 10 --dt 1e-6) == *"lower --dt"* ]] || { echo "no warning of a large step"; exit 1; }
[[ $(short_flow --steps 10 --dt 1e-8) != *"lower --dt"* ]] || { echo "a warning of a small step"; exit 1; }

[[ $(short_flow --steps 10 --density 2.5e24 --particles 20) == *"raise --particles"* ]] ||
  { echo "no warning of too few particles"; exit 1; }
short_flow --steps 10 --quiet --linear-fit
# The files have the numbers of the ready-made nitrogen.
[[ $(short_flow --steps 10 --gas N2 "${files[@]}" --vibrate discrete | grep flux | cut -d'(' -f1,2) == \
  "$(short_flow --steps 10 --gas n2 | grep flux | cut -d'(' -f1,2)" ]]
# Numbers are decimal, as people type them.
ten=$(short_flow --steps 10 --seed 10)
[[ $(short_flow --steps 010 --seed 010) == "$ten" && $(short_flow --steps 1e1 --seed 1e1) == "$ten" ]]
eight=$(short_flow --steps 10 --seed 08)
[[ $eight != "$ten" ]]

refuses --case kincol_demo --case 3
refuses --operator kincol_demo --operator boltzmann
refuses --particles kincol_demo --particles -5
refuses --dt kincol_demo --dt nan
refuses --seed kincol_demo --seed -1
refuses "use Exact" kincol_demo --particles 100 --dt 0.2
refuses help.txt kincol_demo --particles 100 --output help.txt/below
refuses --density kincol_flow --density 0
refuses "omega is 3" kincol_flow --omega 3
refuses "use Exact" kincol_flow --integrator forward-euler --dt 1e-6
refuses Kr kincol_flow --gas N2:0.9,Kr:0.1
refuses "one atomic gas" kincol_flow --gas N2 --operator shakhov
refuses 'n.species: there is no line for the species "O2"' kincol_flow --gas air "${files[@]}"
refuses "quiet steps" kincol_flow --quiet --operator shakhov
refuses --reaction-file kincol_cylinder --gas N2 --react
refuses --steps kincol_flow --steps 10.5
refuses studies kincol_validate nonsense
