#!/usr/bin/env bash
# Installs what is missing and leaves the release build at build/penstock.
# usage: scripts/build.sh [CMAKE OPTION...]
set -euo pipefail
source "$(dirname "$0")/setup.sh"

configure -DPENSTOCK_TESTS=OFF "$@"
cmake --build "$build" --parallel "$jobs"
