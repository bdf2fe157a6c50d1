#!/usr/bin/env bash
# Times the screening of outages beside a scalar build of it and a plain BLAS product.
# usage: scripts/screening-benchmark.sh CASE...      cases with lines and contingencies
set -euo pipefail
source "$(dirname "$0")/setup.sh"

if (($# == 0)); then
  echo "usage: $0 CASE..." >&2
  exit 2
fi
install_packages libopenblas-dev
configure -DPENSTOCK_TESTS=ON
cmake --build "$build" --parallel "$jobs" --target screening_benchmark screening_benchmark_scalar >&2

export OPENBLAS_NUM_THREADS=1
printf 'One thread:\n\n'
"$build/tests/screening_benchmark" 1 "$@"
printf '\nThe same, built without vectors:\n\n'
"$build/tests/screening_benchmark_scalar" 1 "$@"
printf '\nTwo threads; the last two columns still use one:\n\n'
"$build/tests/screening_benchmark" 2 "$@"
