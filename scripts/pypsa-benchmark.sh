#!/usr/bin/env bash
# Builds the Python package, and times penstock.optimize(n) beside PyPSA's n.optimize().
# usage: scripts/pypsa-benchmark.sh [OPTION...]      see --help
set -euo pipefail
source "$(dirname "$0")/setup.sh"

install_python_packages
configure -DPENSTOCK_PYTHON="$python" -DPENSTOCK_PYTHON_MODULE=ON
cmake --build "$build" --parallel "$jobs" --target penstock_module >&2
PYTHONPATH=$root/scripts:$build/python exec "$python" -m bench.networks "$@"
