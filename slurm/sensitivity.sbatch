#!/usr/bin/env bash
# Sweeps a plan that may outlast the time limit, or be preempted: the job requeues and resumes.
# usage: sbatch [SBATCH OPTION...] sensitivity.sbatch PLAN STUDY.h5 [CASE or SWEEP OPTION...]
#SBATCH --job-name=penstock-sensitivity
#SBATCH --ntasks=16
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
# B: sends the signal to this script alone, two minutes before the limit.
#SBATCH --signal=B:USR1@120
set -euo pipefail
plan=${1:?name a plan} study=${2:?name the study file}
most_restarts=20 # in case one member takes longer than a whole job

# srun binds each rank to its CPUs, and Penstock runs a thread on each. Since Slurm 22.05, srun
# must be told the CPUs of a task again. PENSTOCK_LAUNCHER takes its place; see docs/cluster.md.
export SLURM_MPI_TYPE=${SLURM_MPI_TYPE:-pmix} SRUN_CPUS_PER_TASK=${SLURM_CPUS_PER_TASK:-1}
penstock=${PENSTOCK:-penstock}
read -ra launcher <<<"${PENSTOCK_LAUNCHER:-srun}"

requeue() {
  if ((${SLURM_RESTART_COUNT:-0} < most_restarts)); then
    echo "Time is nearly up; requeueing job $SLURM_JOB_ID"
    scontrol requeue "$SLURM_JOB_ID" # Slurm then ends this run with SIGTERM
  fi
}
trap requeue USR1

# Bash runs a trap only between commands, or in wait.
"${launcher[@]}" "$penstock" sweep --plan "$plan" -o "$study" --summary "${study%.h5}.csv" \
  --resume "${@:3}" &
sweep=$!
while true; do
  wait "$sweep" && status=0 || status=$?
  kill -0 "$sweep" 2>/dev/null || exit "$status"
done
