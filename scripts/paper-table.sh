#!/usr/bin/env bash
# Prints Table 2 of Yan, Luh, Guan and Rogan (1992) for Penstock's versions of their two methods.
# usage: scripts/paper-table.sh [CASE...]
# The default cases are the utility weeks of the benchmark data ($PENSTOCK_SHARED or ../shared) or,
# without those, four generated weeks. With $PENSTOCK set, it runs that program and builds nothing.
set -euo pipefail
source "$(dirname "$0")/setup.sh"

if [[ -z ${PENSTOCK:-} ]]; then
  configure -DPENSTOCK_TESTS=OFF
  cmake --build "$build" --parallel "$jobs" --target penstock_program >&2
fi
penstock=${PENSTOCK:-$build/penstock}

shared=${PENSTOCK_SHARED:-$root/../shared}
if (($# == 0)) && [[ -f $shared/cases/utility-aug.json ]]; then
  set -- "$shared"/cases/utility-{aug,feb,mar,apr}.json
elif (($# == 0)); then
  scratch=$(mktemp -d)
  trap 'rm -r "$scratch"' EXIT
  for seed in 1 2 3 4; do
    "$penstock" generate --seed "$seed" -o "$scratch/synthetic-$seed.json" >/dev/null
  done
  set -- "$scratch"/*.json
fi

echo '| Method | Data set | Iterations | Time (s) | Max. dual cost ($) | Best feasible cost ($) | Duality gap |'
echo '|---|---|--:|--:|--:|--:|--:|'
number=0
for method in subgradient hydro-first; do
  number=$((number + 1))
  for file in "$@"; do
    if ! summary=$("$penstock" solve "$file" --method "$method" --gap 0 --threads 1 2>&1); then
      echo "$summary" >&2
      exit 1
    fi
    name=${file##*/}
    printf '| %s | %s ' "$number" "${name%.*}"
    awk '/^cost  / { cost = $2 } /^lower bound  / { bound = $3 } /^gap  / { gap = $2 }
         /^time  / { seconds = $2; iterations = $4 }
         END { print "|", iterations, "|", seconds, "|", bound, "|", cost, "|", gap, "|" }' <<<"$summary"
  done
done
