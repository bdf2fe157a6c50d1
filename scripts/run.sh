#!/usr/bin/env bash
# Builds Penstock and solves a case on two ranks: by default the bundled synthetic week, into
# build/week.h5.
# usage: scripts/run.sh [CASE [OPTION OF SOLVE...]]
set -euo pipefail
source "$(dirname "$0")/setup.sh"

"$root/scripts/build.sh"
if (($# == 0)); then
  set -- "$root/inputs/week.json" -o "$build/week.h5"
fi

# Open MPI must be told that it may run as root, and with more ranks than cores.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
export OMPI_MCA_hwloc_base_binding_policy=${OMPI_MCA_hwloc_base_binding_policy:-none}
if (($(env -u OMP_NUM_THREADS nproc) < 2)); then
  export OMPI_MCA_mpi_yield_when_idle=1
fi
exec mpirun -n 2 "$build/penstock" solve "$@"
