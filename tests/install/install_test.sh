#!/usr/bin/env bash
# Installs into a scratch prefix, moves it, and uses all that it holds from outside the checkout.
set -euo pipefail
trap 'echo "failed at line $LINENO: $BASH_COMMAND" >&2' ERR

outside=$PWD/tests/install/outside
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

cmake --install "$PENSTOCK_BUILD" --prefix "$scratch/first" >/dev/null
mv first "moved prefix"
prefix="$scratch/moved prefix"
PATH=$prefix/bin:$PATH
tiny=$prefix/share/penstock/inputs/tiny.json

mpirun -n 2 penstock solve "$tiny" -o tiny.h5 --quiet
[[ $(penstock check tiny.h5) == *"costs 13,200.00"* ]]

grep -qF -- '\-\-time\-limit SECONDS' "$prefix/share/man/man1/penstock.1"
version=$(sed -n 's/^version: //p' "$prefix/share/doc/penstock/CITATION.cff")
[[ $(penstock --version) == "penstock $version"$'\n'* ]]

# shellcheck source=/dev/null
source "$prefix/share/bash-completion/completions/penstock"
completed() {
  COMP_WORDS=(penstock "$@") COMP_CWORD=$#
  _penstock penstock "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
  echo "${COMPREPLY[*]}"
}
[[ $(completed so) == solve ]]
[[ $(completed solve --ti) == --time-limit ]]
[[ $(completed solve --method h) == hydro-first ]]

cp -r "$outside" project
cmake -S project -B project/build -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
cmake --build project/build >/dev/null
[[ $(project/build/alone) == "cost 5500" ]]
[[ $(mpirun -n 2 project/build/on_ranks "$tiny" outside.h5) == "cost 13200 on 2 ranks" ]]
penstock check outside.h5
