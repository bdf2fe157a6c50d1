#!/usr/bin/env bash
# Runs clang-format, shellcheck, ruff, mypy and clang-tidy.
# usage: scripts/lint.sh [--fix]        --fix reformats the sources first
set -euo pipefail
source "$(dirname "$0")/setup.sh"
cd "$root"

install_packages clang-format-14 clang-tidy-14 libomp-14-dev shellcheck
install_python_packages
clang_format=$(command -v clang-format-14 || echo clang-format)
clang_tidy=$(command -v clang-tidy-14 || echo clang-tidy)

mapfile -t cpp < <(find include src tests -name '*.[ch]pp')
mapfile -t shell < <(find .ci/run scripts slurm tests -name '*.sh' -o -name '*.sbatch' -o -name run)

if [[ ${1:-} == --fix ]]; then
  "$clang_format" -i "${cpp[@]}"
  "$python" -m ruff format -q
fi

failed=()
check() {
  echo "== $1"
  "${@:2}" || failed+=("$1")
}

# One translation unit for each folder, so that the libraries' headers are parsed few times.
tidy() {
  configure -DPENSTOCK_TESTS=ON || return
  "$python" -c 'import json, sys; print(*(e["file"] for e in json.load(sys.stdin)), sep="\n")' \
    <"$build/compile_commands.json" | grep -F /Unity/ |
    xargs -d '\n' -n 1 -P "$jobs" "$clang_tidy" -p "$build" --config-file=.clang-tidy --quiet \
      --extra-arg=-w --extra-arg=-fno-caret-diagnostics
}

check clang-format "$clang_format" --dry-run --Werror "${cpp[@]}"
check shellcheck shellcheck --external-sources --source-path=SCRIPTDIR "${shell[@]}"
check "ruff check" "$python" -m ruff check -q
check "ruff format" "$python" -m ruff format -q --diff
check mypy "$python" -m mypy
check clang-tidy tidy

if ((${#failed[@]} > 0)); then
  echo "Failed: ${failed[*]}" >&2
  exit 1
fi
