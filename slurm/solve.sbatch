#!/usr/bin/env bash
# Solves one case on ranks and threads. One rank for each socket or memory domain suits most nodes.
# Submitting it again after a stop or a kill goes on from RESULT.checkpoint.h5.
# usage: sbatch [SBATCH OPTION...] solve.sbatch CASE RESULT.h5 [SOLVE OPTION...]
#SBATCH --job-name=penstock-solve
#SBATCH --ntasks=2
#SBATCH --cpus-per-task=4
#SBATCH --time=00:30:00
# A minute before the limit the ranks get SIGUSR1, at which they write the best schedule so far.
#SBATCH --signal=B:USR1@60
set -euo pipefail
case=${1:?name a case} result=${2:?name the result file}

# srun binds each rank to its CPUs, and Penstock runs a thread on each. Since Slurm 22.05, srun
# must be told the CPUs of a task again. PENSTOCK_LAUNCHER takes its place; see docs/cluster.md.
export SLURM_MPI_TYPE=${SLURM_MPI_TYPE:-pmix} SRUN_CPUS_PER_TASK=${SLURM_CPUS_PER_TASK:-1}
penstock=${PENSTOCK:-penstock}
read -ra launcher <<<"${PENSTOCK_LAUNCHER:-srun}"

# With exec, the launcher gets the signal that Slurm sends to this script, and passes it on.
exec "${launcher[@]}" "$penstock" solve "$case" -o "$result" \
  --checkpoint "${result%.h5}.checkpoint.h5" "${@:3}"
