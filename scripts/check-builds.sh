#!/usr/bin/env bash
# Makes the builds that the other scripts do not, with warnings as errors, and runs their tests.
# usage: scripts/check-builds.sh [--syntax N] [VARIANT...] [-- CTEST OPTION...]
#   plain        each source by itself, without unity or precompiled headers
#   no-mpi       PENSTOCK_MPI=OFF
#   new-fmt      the fmt in $PENSTOCK_NEW_FMT, or else version 12 from conda-forge, by micromamba
#   sanitizers   address and undefined behaviour, and the standard library's assertions
# Names joined by + make one build, as in plain+no-mpi. Without any, each is made in turn.
# --syntax N only has the compiler check the N sources that changed last, or `all` of them.
set -euo pipefail
source "$(dirname "$0")/setup.sh"
cd "$root"

usage() {
  sed -n '3,9s/^# //p' scripts/check-builds.sh >&2
  exit 2
}

syntax=
variants=()
while (($# > 0)); do
  case $1 in
    --) shift && break ;;
    --syntax)
      [[ ${2:-} =~ ^(all|[1-9][0-9]*)$ ]] || usage
      syntax=$2
      shift
      ;;
    *)
      [[ +$1 =~ ^(\+(plain|no-mpi|new-fmt|sanitizers))+$ ]] || usage
      variants+=("$1")
      ;;
  esac
  shift
done
((${#variants[@]} > 0)) || variants=(plain no-mpi new-fmt sanitizers)

new_fmt=${PENSTOCK_NEW_FMT:-$root/build-variants/fmt}
have_new_fmt() {
  [[ -d $new_fmt/include/fmt ]] && return
  [[ -z ${PENSTOCK_NEW_FMT:-} ]] && command -v micromamba >/dev/null &&
    micromamba create -q -y -p "$new_fmt" -c conda-forge --no-deps fmt=12 >&2
}

# Configures $build for the variant $1.
configure_variant() {
  local flags=${PENSTOCK_VARIANT_FLAGS:--O1} options=(-DPENSTOCK_WERROR=ON -DPENSTOCK_TESTS=ON)
  [[ $1 != *plain* ]] || options+=(-DCMAKE_UNITY_BUILD=OFF)
  [[ $1 != *no-mpi* ]] || options+=(-DPENSTOCK_MPI=OFF)
  [[ $1 != *new-fmt* ]] || options+=(-Dfmt_DIR="$new_fmt/lib/cmake/fmt")
  if [[ $1 == *sanitizers* ]]; then
    flags+=" -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS"
  fi
  configure "${options[@]}" -DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS_DEBUG="$flags"
}

check_variant() {
  configure_variant "$1" || return
  if [[ -n $syntax ]]; then
    python3 scripts/check_syntax.py "$build" "$jobs" "$syntax"
    return
  fi
  # Open MPI keeps memory until the process ends, so leaks can be told only without it.
  local leaks=0
  [[ $1 != *no-mpi* ]] || leaks=1
  cmake --build "$build" --parallel "$jobs" &&
    ASAN_OPTIONS=detect_leaks=$leaks UBSAN_OPTIONS=print_stacktrace=1 \
      ctest --test-dir "$build" --parallel "$jobs" --output-on-failure --no-tests=error \
      --label-regex doctest "${@:2}"
}

failed=()
for variant in "${variants[@]}"; do
  echo "== $variant"
  build=$root/build-variants/$variant
  if [[ $variant == *new-fmt* ]] && ! have_new_fmt; then
    echo "No fmt in $new_fmt: install micromamba, or name a prefix in PENSTOCK_NEW_FMT." >&2
    failed+=("$variant")
  else
    check_variant "$variant" "$@" || failed+=("$variant")
  fi
done
if ((${#failed[@]} > 0)); then
  echo "Failed: ${failed[*]}" >&2
  exit 1
fi
