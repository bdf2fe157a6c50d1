#!/usr/bin/env bash
# Sweeps a plan as an array, a shard for each task, and merges them into FOLDER/study.h5 and .csv.
# Submitting it again with the same array solves only what is missing.
# usage: sbatch [--array=1-N] [SBATCH OPTION...] year.sbatch PLAN FOLDER [CASE or SWEEP OPTION...]
#SBATCH --job-name=penstock-year
#SBATCH --array=1-13
# Members are independent, so a rank on each CPU gains more than threads do.
#SBATCH --ntasks=4
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@60
set -euo pipefail
plan=${1:?name a plan} folder=${2:?name a folder for the study}

# srun binds each rank to its CPUs, and Penstock runs a thread on each. Since Slurm 22.05, srun
# must be told the CPUs of a task again. PENSTOCK_LAUNCHER takes its place; see docs/cluster.md.
export SLURM_MPI_TYPE=${SLURM_MPI_TYPE:-pmix} SRUN_CPUS_PER_TASK=${SLURM_CPUS_PER_TASK:-1}
penstock=${PENSTOCK:-penstock}
read -ra launcher <<<"${PENSTOCK_LAUNCHER:-srun}"

shards=$SLURM_ARRAY_TASK_COUNT
shard=$(((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN) / SLURM_ARRAY_TASK_STEP + 1))
mkdir -p "$folder"

# The merge runs however the tasks end, so that its log names any shard that is missing.
if ((shard == 1 && ${SLURM_RESTART_COUNT:-0} == 0)); then
  sbatch --job-name=penstock-merge --dependency="afterany:$SLURM_ARRAY_JOB_ID" --ntasks=1 \
    --partition="$SLURM_JOB_PARTITION" ${SLURM_JOB_ACCOUNT:+"--account=$SLURM_JOB_ACCOUNT"} \
    --time=01:00:00 /dev/stdin "$penstock" "$folder" <<'MERGE'
#!/usr/bin/env bash
"$1" merge "$2"/shard-*.h5 -o "$2/study.h5" --summary "$2/study.csv" --replace
MERGE
fi

# With exec, the launcher gets the signal that Slurm sends to this script, and passes it on.
exec "${launcher[@]}" "$penstock" sweep --plan "$plan" --shard "$shard/$shards" \
  -o "$folder/shard-$shard.h5" --resume "${@:3}"
