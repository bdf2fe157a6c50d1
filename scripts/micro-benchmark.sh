#!/usr/bin/env bash
# Times the thermal DP beside a scalar build of it, and the dispatch beside warm-started Clp.
# usage: scripts/micro-benchmark.sh [CASE...]      default: inputs/week.json
set -euo pipefail
source "$(dirname "$0")/setup.sh"

(($# > 0)) || set -- "$root/inputs/week.json"
configure -DPENSTOCK_TESTS=ON
cmake --build "$build" --parallel "$jobs" --target micro_benchmark micro_benchmark_scalar >&2

printf 'Thermal DP at the best multipliers, for each unit and hour:\n\n'
"$build/tests/micro_benchmark" dp "$@"
printf '\nThe same, built without vectors:\n\n'
"$build/tests/micro_benchmark_scalar" dp "$@"
printf '\nDispatch after one start or stop is moved (not for storage or rivers):\n\n'
"$build/tests/micro_benchmark" dispatch "$@"
