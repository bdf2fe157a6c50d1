#!/usr/bin/env bash
# Installs what is missing, HiGHS included, builds, and measures Penstock.
# usage: scripts/benchmark.sh [compare|quick|growth|parallel|population] [OPTION...]      see --help
# With --program or $PENSTOCK, it measures that program and builds nothing.
set -euo pipefail
source "$(dirname "$0")/setup.sh"

install_packages time
install_python_packages
if [[ -z ${PENSTOCK:-} && " $*" != *" --program"* ]]; then
  configure -DPENSTOCK_TESTS=OFF
  cmake --build "$build" --parallel "$jobs" --target penstock_program >&2
fi
PYTHONPATH=$root/scripts exec "$python" -m bench "$@"
