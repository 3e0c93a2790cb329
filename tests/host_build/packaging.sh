#!/usr/bin/env bash
# Builds and runs a project outside the checkout, in each way that a host can get kincol.
set -euo pipefail
source=$(cd "$(dirname "$0")/../.." && pwd)
cd "$(mktemp -d)"
trap 'rm -rf "$PWD"' EXIT
cp -r "$source/examples/consumer" host

# consume NAME CMAKE_OPTIONS...
consume() {
  echo "-- $1"
  cmake -S host -B "$1" -DCMAKE_EXPORT_COMPILE_COMMANDS=ON "${@:2}" >configure.txt
  cmake --build "$1" >/dev/null
  "$1/host"
  [[ -f $(sed -n 's/.*Fortran hosts compile //p' configure.txt) ]]
  # The host gets no flags, and compiles nothing but its own file.
  [[ $(grep -c '"file"' "$1/compile_commands.json") == 1 ]]
  if grep -E -- ' -(march|W|O)' "$1/compile_commands.json"; then exit 1; fi
}

# fails_naming WORDS COMMAND...
fails_naming() {
  if "${@:2}" >failure.txt 2>&1 || ! tr -s '\n ' ' ' <failure.txt | grep -F -- "$1" >/dev/null; then
    cat failure.txt
    echo "expected a failure that names $1"
    exit 1
  fi
}

cmake -S "$source" -B default >/dev/null
cmake --install default --prefix "$PWD/first" >/dev/null
mv first installed
consume find_package -DCMAKE_PREFIX_PATH="$PWD/installed"

(cd default && cpack >/dev/null)
mkdir unpacked
tar -xf default/kincol-*.tar.gz -C unpacked --strip-components 1
consume archive -DCMAKE_PREFIX_PATH="$PWD/unpacked"

consume subdirectory -DKINCOL_FOLDER="$source"
cmake --install subdirectory --prefix "$PWD/hosts_own" >/dev/null
[[ ! -e hosts_own ]]

git init -q -b main repository
cp -r "$source"/{CMakeLists.txt,LICENSE,cmake,include} repository
git -C repository add .
git -C repository -c user.name=test -c user.email=test@example.invalid commit -qm test
consume fetch_content -DKINCOL_GIT_URL="file://$PWD/repository"

echo "-- bare -I"
eigen=$(sed -n 's/.*-isystem \([^ ]*eigen[^ ]*\).*/\1/p' subdirectory/compile_commands.json)
"${CXX:-c++}" -std=c++20 -I"$source/include" -I"$eigen" host/main.cpp -o bare
./bare

echo "-- missing dependencies"
fails_naming libxsimd-dev cmake -S "$source" -B no_xsimd -DCMAKE_DISABLE_FIND_PACKAGE_xsimd=ON
fails_naming libeigen3-dev cmake -S host -B no_eigen -DCMAKE_PREFIX_PATH="$PWD/installed" \
  -DCMAKE_DISABLE_FIND_PACKAGE_Eigen3=ON
fails_naming libeigen3-dev "${CXX:-c++}" -std=c++20 -I"$source/include" -E host/main.cpp -o /dev/null
