#!/usr/bin/env bash
# Measures sweeps on two cores: a year of RTS-GMLC, two ranks against one, and 1,000 members
# against 100. Run it on a quiet machine.
# usage: scripts/measure_studies.sh [RTS-GMLC FOLDER]
# With $PENSTOCK set, it measures that program and builds nothing.
set -euo pipefail
source "$(dirname "$0")/setup.sh"

rts=$(realpath -e "${1:-${PENSTOCK_SHARED:-$root/../shared}/data/rts-gmlc}")
install_packages time
if [[ -z ${PENSTOCK:-} ]]; then
  configure -DPENSTOCK_TESTS=OFF
  cmake --build "$build" --parallel "$jobs" --target penstock_program >&2
fi
penstock=$(realpath "${PENSTOCK:-$build/penstock}")
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# usage: measure NAME RANKS THREADS SWEEP ARGUMENT...
# Prints a row of the table, and leaves NAME.csv and NAME.time. A failed member ends the script.
measure() {
  local name=$1 launcher=() seconds kilobytes
  (($2 == 1)) || launcher=(mpirun -n "$2")
  /usr/bin/time -f '%e %M' -o "$name.time" "${launcher[@]}" "$penstock" sweep "${@:4}" \
    --threads "$3" -o "$name.h5" --summary "$name.csv" --quiet 2>"$name.log" ||
    { cat "$name.log" >&2 && exit 1; }
  read -r seconds kilobytes <"$name.time"
  awk -F, -v row="| $name | $2 x $3 | $seconds | $((kilobytes / 1024)) |" '
    NR > 1 { sum += $5; worst = $5 > worst ? $5 : worst }
    END { printf "%s %d | %.2f%% | %.2f%% |\n", row, NR - 1, 100 * sum / (NR - 1), 100 * worst }
  ' "$name.csv"
}

# usage: ratio FIELD NAME NAME        field 1 is seconds, field 2 peak memory
ratio() { awk -v k="$1" 'NR == 1 { first = $k } END { printf "%.2f", first / $k }' "$2.time" "$3.time"; }

echo "| Sweep | Ranks x threads | Seconds | Peak MB of a process | Members | Mean gap | Worst gap |"
echo "|---|---|---|---|---|---|---|"
measure weeks 2 1 "$rts" --plan "$root/inputs/plans/weeks.toml"
measure weeks-one-rank 1 1 "$rts" --plan "$root/inputs/plans/weeks.toml"
measure chained 1 2 "$rts" --plan "$root/inputs/plans/weeks-chained.toml"

"$penstock" generate --units 10 --hours 24 -o small.json >/dev/null
for members in 100 1000; do
  cat >"$members.toml" <<PLAN
cases = "small.json"
samples.count = $((members - 1))
vary = { quantity = "fuel_price", kind = "steam", uniform = { from = 0.8, to = 1.2 } }
PLAN
  measure "small-$members" 1 1 --plan "$members.toml" --gap 0.01
done

echo
"$penstock" extract chained.h5 "$(basename "$rts")/chain/168h" -o year.h5 >/dev/null
"$penstock" check year.h5
# All columns but the seconds.
cmp <(cut -d, -f1-5,7- weeks.csv) <(cut -d, -f1-5,7- weeks-one-rank.csv)
echo "Two ranks are $(ratio 1 weeks-one-rank weeks) times as fast as one, with identical summaries."
echo "1,000 members take $(ratio 1 small-1000 small-100) times the time of 100," \
  "and $(ratio 2 small-1000 small-100) times the memory."
