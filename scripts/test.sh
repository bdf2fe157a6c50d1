#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests.
# usage: scripts/test.sh [CTEST OPTION...]        for example: scripts/test.sh -R hdf5
set -euo pipefail
source "$(dirname "$0")/setup.sh"

install_packages chromium fonts-dejavu-core dpkg-dev file
with_python=ON
if ! install_python_packages; then
  with_python=OFF
  echo "Leaving out the Python tests: they need the packages in scripts/requirements.txt." >&2
  set -- --label-exclude python "$@"
fi
configure -DPENSTOCK_TESTS=ON -DPENSTOCK_PYTHON="$python" -DPENSTOCK_PYTHON_MODULE=$with_python
cmake --build "$build" --parallel "$jobs"
PATH=$root/.venv/bin:$PATH exec ctest --test-dir "$build" --parallel "$jobs" \
  --output-on-failure --no-tests=error "$@"
