#!/usr/bin/env bash
# Runs each script of slurm/ under a real Slurm with one node. Slurm's daemons listen on every
# address, so they run in namespaces of their own: these have only loopback, and end with the test.
# usage: [PENSTOCK=PROGRAM] tests/slurm/slurm_test.sh        as root; exit 77 means skipped
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
export PENSTOCK=${PENSTOCK:-$root/build/penstock} PATH=$PATH:/usr/sbin:/sbin

skip() {
  echo "Skipped: $1"
  exit 77
}

if [[ ${1:-} != --inside ]]; then
  isolated=(unshare --net --uts --pid --fork --kill-child --mount-proc)
  for program in slurmctld slurmd sbatch munged ip; do
    command -v "$program" >/dev/null ||
      skip "needs Debian's slurmctld, slurmd, slurm-client, munge and iproute2"
  done
  (($(env -u OMP_NUM_THREADS nproc) >= 2)) || skip "needs two processors"
  "${isolated[@]}" true 2>/dev/null || skip "needs root, with the right to make namespaces"
  scratch=$(mktemp -d)
  "${isolated[@]}" bash "$0" --inside "$scratch" &
  trap 'kill -KILL $! 2>/dev/null || true; rm -rf "$scratch"' EXIT
  wait $!
  exit
fi

scratch=$2
daemons=0
cd "$scratch"

fail() {
  tail -n 30 ./*.out ./*.log >&2 || true
  echo "Failed: $1" >&2
  exit 1
}

# usage: await WHAT COMMAND...
await() {
  local deadline=$((SECONDS + 120))
  while ((SECONDS < deadline && $(jobs -r | wc -l) >= daemons)); do
    "${@:2}" >/dev/null 2>&1 && return
    sleep 0.1
  done
  fail "gave up waiting for $1"
}

node_is_idle() { [[ $(sinfo -h -o %t) == idle ]]; }
queue_is_empty() { [[ -z $(squeue -h) ]]; }
job_is_pending() { [[ $(squeue -h -j "$1" -o %t) == PD ]]; }

start_slurm() {
  unset "${!SLURM_@}" "${!SBATCH_@}" OMP_NUM_THREADS
  export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  hostname localhost
  ip link set lo up
  ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, getaddrinfo finds no IPv4 address
  export SLURM_CONF=$scratch/slurm.conf
  cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$scratch/munge.socket,cred_expire=5
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
TmpFS=$scratch
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/affinity
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 Sockets=1 CoresPerSocket=2 ThreadsPerCore=1
PartitionName=test Nodes=localhost Default=YES
CONF
  mkdir state spool
  (umask 077 && head -c 128 /dev/urandom >munge.key)
  munged --foreground --force --key-file=munge.key --socket="$scratch/munge.socket" \
    --pid-file=munge.pid --seed-file=munge.seed 2>munge.log &
  await munge test -S munge.socket
  slurmctld -D 2>slurmctld.log &
  slurmd -D -N localhost 2>slurmd.log &
  daemons=3
  await "the node" node_is_idle
}

# usage: submit RANKS CPUS [SBATCH OPTION...] SCRIPT ARGUMENT...
submit() { sbatch --parsable --ntasks="$1" --cpus-per-task="$2" "${@:3}"; }
finish() { await "the jobs" queue_is_empty; }
run_job() { submit "$@" >/dev/null && finish; }

# The columns of a summary but for the seconds.
same_results() { diff <(cut -d, -f1-5,7- "$1") <(cut -d, -f1-5,7- "$2"); }

test_solve() {
  local job
  job=$(submit 2 1 "$root/slurm/solve.sbatch" day.json ranks.h5) && finish
  grep -q "2 ranks of 1 thread" "slurm-$job.out" || fail "solve did not follow --ntasks"
  job=$(submit 1 2 "$root/slurm/solve.sbatch" day.json threads.h5) && finish
  grep -q "1 rank of 2 threads" "slurm-$job.out" || fail "solve did not follow --cpus-per-task"
  "$PENSTOCK" check threads.h5 >/dev/null || fail "solve left no valid result"
}

# Slurm sends its early signal as scancel does here.
test_early_signal() {
  local job launcher
  for launcher in srun "mpirun --mca oob_tcp_if_include lo"; do
    rm -f early.json early.checkpoint.h5
    job=$(PENSTOCK_LAUNCHER=$launcher submit 2 1 "$root/slurm/solve.sbatch" \
      "$root/inputs/week.json" early.h5 --schedule early.json --gap 0 --effort 1000000)
    await "a first schedule" grep -q % "slurm-$job.out"
    scancel --batch --signal=USR1 "$job" && finish
    grep -q '"interrupted"' early.json || fail "the early signal was lost under $launcher"
    "$PENSTOCK" check early.checkpoint.h5 >/dev/null || fail "no checkpoint under $launcher"
  done
}

test_tasks_without_mpi() {
  local job
  job=$(SLURM_MPI_TYPE=none submit 2 1 "$root/slurm/solve.sbatch" day.json apart.h5) && finish
  [[ $(grep -c "gave them no MPI" "slurm-$job.out") == 1 && ! -e apart.h5 ]] ||
    fail "tasks without MPI were not stopped with one message"
}

test_year() {
  run_job 1 1 --array=0-1 "$root/slurm/year.sbatch" plan.toml "a year"
  same_results plain.csv "a year/study.csv" || fail "the merged shards differ from a plain sweep"
  rm "a year/study.csv"
  run_job 1 1 --array=0-1 "$root/slurm/year.sbatch" plan.toml "a year"
  same_results plain.csv "a year/study.csv" || fail "a finished year could not be submitted again"
}

test_sensitivity() {
  # The first run's ranks stop for good once a member is done, so the signal cannot come too late.
  cat >pausing <<'WRAPPER'
#!/usr/bin/env bash
if [[ ${SLURM_RESTART_COUNT:-0} == 0 ]]; then
  "$REAL_PENSTOCK" "$@" &
  until compgen -G "study.h5.parts/member-*" >/dev/null; do sleep 0.01; done
  kill -STOP $! && touch paused
  trap 'kill -TERM $! && kill -CONT $! && wait' TERM
  wait
else
  exec "$REAL_PENSTOCK" "$@"
fi
WRAPPER
  chmod +x pausing
  export REAL_PENSTOCK=$PENSTOCK
  local job
  job=$(PENSTOCK=$scratch/pausing \
    submit 2 1 "$root/slurm/sensitivity.sbatch" plan.toml study.h5)
  await "the first member" test -e paused
  scancel --batch --signal=USR1 "$job"
  await "the requeue" job_is_pending "$job"
  # Slurm holds the job until its old credential has expired; started sooner, it can be refused.
  finish
  grep -q "resuming with" "slurm-$job.out" || fail "the requeued job did not resume"
  same_results plain.csv study.csv || fail "the resumed study differs from a plain sweep"
}

test_scaling() {
  run_job 2 1 "$root/slurm/strong-scaling.sbatch" day.json strong --repeats 1
  [[ $(cut -d, -f1-3 strong.csv | xargs) == \
    "partition,ranks,threads work,1,1 work,2,1 block,2,1 cyclic,2,1" ]] ||
    fail "strong scaling ran other layouts"
  run_job 1 2 "$root/slurm/weak-scaling.sbatch" day.json weak --repeats 1
  [[ $(cut -d, -f2,3,14 weak.csv | xargs) == "ranks,threads,thermal_units 1,1,8 1,2,16" ]] ||
    fail "weak scaling ran other layouts or sizes"
  run_job 2 1 "$root/slurm/weak-scaling.sbatch" "$root/tests/cases/scenarios/small-scenarios-1.json" \
    windy --repeats 1 --partition work
  awk -F, 'NR == 2 { one = $17 } NR == 3 { two = $17 } END { exit !(one > 0 && two == 2 * one) }' windy.csv ||
    fail "weak scaling did not double the scenarios"
  [[ $(cut -d, -f2,4 windy-ranks.csv | xargs) == "ranks,rank 1,0 2,0 2,1" ]] ||
    fail "a rank was not counted"
  [[ -s strong.html && -s weak.html ]] || fail "a plot is missing"
}

"$PENSTOCK" generate --units 8 --hours 24 -o day.json >/dev/null
cat >plan.toml <<'PLAN'
cases = "day.json"
vary = [{ quantity = "fuel_price", grid = { from = 0.5, to = 1.5, count = 21 } }]
windows = { hours = 12, count = 1 }
PLAN
"$PENSTOCK" sweep --plan plan.toml -o plain.h5 --summary plain.csv --quiet

start_slurm
for name in solve early_signal tasks_without_mpi year sensitivity scaling; do
  "test_$name"
  echo "ok: $name"
done
