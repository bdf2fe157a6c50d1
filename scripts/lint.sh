#!/usr/bin/env bash
# Runs clang-format, shellcheck, ruff, mypy and clang-tidy.
# usage: scripts/lint.sh [--fix]        --fix reformats the sources first
set -euo pipefail
source "$(dirname "$0")/setup.sh"
cd "$root"

install_packages clang-format-14 shellcheck
# From version 22 on, clang-tidy passes over system headers, which makes it three times as fast.
install_packages clang-tidy-22
install_python_packages
clang_format=$(command -v clang-format-14 || echo clang-format)
clang_tidy=$(command -v clang-tidy-22 || echo clang-tidy)

mapfile -t cpp < <(find include src tests -name '*.[ch]pp' -o -name '*.h')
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

tidy() {
  configure -DPENSTOCK_TESTS=ON -DPENSTOCK_PYTHON="$python" -DPENSTOCK_PYTHON_MODULE=ON &&
    "$python" scripts/tidy.py "$clang_tidy" "$build" "$jobs"
}

# From version 11 on, fmt::join needs fmt/ranges.h. In 12.2, fmt/core.h has no fmt::format.
fmt_headers() {
  ! {
    grep -l '<fmt/core.h>' "${cpp[@]}" | sed 's,$,: include fmt/format.h in the place of fmt/core.h,'
    grep -l 'fmt::join' "${cpp[@]}" | xargs -r grep -L '<fmt/ranges.h>' | sed 's,$,: include fmt/ranges.h,'
    true
  } | grep .
}

check "fmt headers" fmt_headers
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
