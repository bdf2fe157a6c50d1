#!/usr/bin/env bash
# Times a case that grows with the ranks and threads; writes NAME.h5, NAME.csv, NAME-ranks.csv and
# NAME.html. A case with scenarios gains scenarios; any other gains copies of itself.
# Ranks double up to --ntasks, and threads up to --cpus-per-task.
# usage: sbatch [SBATCH OPTION...] weak-scaling.sbatch CASE NAME [SCALE OPTION...]
#SBATCH --job-name=penstock-weak
#SBATCH --ntasks=8
#SBATCH --cpus-per-task=4
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@60
# Another job on the same nodes would disturb the timing.
#SBATCH --exclusive
set -euo pipefail
case=${1:?name a case} name=${2:?name the outputs}

# srun binds each rank to its CPUs, and Penstock runs a thread on each. Since Slurm 22.05, srun
# must be told the CPUs of a task again. PENSTOCK_LAUNCHER takes its place; see docs/cluster.md.
export SLURM_MPI_TYPE=${SLURM_MPI_TYPE:-pmix} SRUN_CPUS_PER_TASK=${SLURM_CPUS_PER_TASK:-1}
penstock=${PENSTOCK:-penstock}
read -ra launcher <<<"${PENSTOCK_LAUNCHER:-srun}"

# With exec, the launcher gets the signal that Slurm sends to this script, and passes it on.
exec "${launcher[@]}" "$penstock" scale "$case" --weak -o "$name.h5" --summary "$name.csv" \
  --by-rank "$name-ranks.csv" --plot "$name.html" "${@:3}"
