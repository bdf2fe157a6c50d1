#!/usr/bin/env bash
# The table has a full row for each method, and a case that cannot be read fails it.
set -euo pipefail

table=$(scripts/paper-table.sh inputs/tiny.json)
for method in 1 2; do
  grep -Eq "^\| $method \| tiny \|( [0-9,.]+ \|){4} [0-9.]+% \|$" <<<"$table"
done
if scripts/paper-table.sh inputs/README.md >/dev/null 2>&1; then
  exit 1
fi
