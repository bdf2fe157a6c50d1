#!/usr/bin/env bash
# Solves and sweeps over real TCP between three emulated hosts: namespaces with names of their own,
# joined by a bridge. All lie within one more namespace, which reaches nothing and ends with the test.
# usage: [PENSTOCK=PROGRAM] tests/parallel/ranks/hosts_test.sh        as root; exit 77 means skipped
set -euo pipefail
root=$(cd "$(dirname "$0")/../../.." && pwd)
export PENSTOCK=${PENSTOCK:-$root/build/penstock} PATH=$PATH:/usr/sbin:/sbin

skip() {
  echo "Skipped: $1"
  exit 77
}

if [[ ${1:-} != --inside ]]; then
  isolated=(unshare --net --uts --pid --fork --kill-child --mount-proc)
  [[ $(mpirun --version) == *"Open MPI"* ]] || skip "needs Open MPI"
  command -v ip >/dev/null || skip "needs iproute2"
  "${isolated[@]}" sh -c 'ip link add name one type veth && ip link add name two type bridge' 2>/dev/null ||
    skip "needs root, with the right to make namespaces, veth pairs and bridges"
  scratch=$(mktemp -d)
  "${isolated[@]}" bash "$0" --inside "$scratch" &
  trap 'kill -KILL $! 2>/dev/null || true; rm -rf "$scratch"' EXIT
  wait $!
  exit
fi

cd "$2"
net=192.0.2 # reserved for documentation

fail() {
  echo "Failed: $1" >&2
  exit 1
}

add_host() {
  unshare --net --uts sh -c "hostname host$1 && touch ready$1 && exec sleep 1000" &
  local holder=$!
  until [[ -e ready$1 ]]; do sleep 0.01; done
  echo "$holder" >"$net.$1"
  ip link add "port$1" type veth peer name eth0 netns "$holder"
  ip link set "port$1" master switch up
  nsenter --target "$holder" --net sh -c \
    "ip link set lo up && ip address add $net.$1/24 dev eth0 && ip link set eth0 up"
}

bytes_sent_by() { awk -F'[: ]+' -v port="port$1" '$2 == port { print $3 }' /proc/net/dev; }

hostname login
ip link set lo up
ip link add switch type bridge
ip address add "$net.254/24" dev switch
ip link set switch up
for host in 1 2 3; do add_host $host; done

# It stands in for ssh.
cat >enter <<ENTER
#!/usr/bin/env bash
exec nsenter --target "\$(cat "$PWD/\$1")" --net --uts sh -c "\${*:2}"
ENTER
chmod +x enter
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_mpi_yield_when_idle=1
export OMPI_MCA_plm_rsh_agent=$PWD/enter PRTE_MCA_plm_ssh_agent=$PWD/enter
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,tcp OMPI_MCA_rtc=^hwloc
on_hosts() { mpirun --host "$net.1:2,$net.2:1,$net.3:1" --bind-to none "$@" </dev/null; }

[[ $(on_hosts hostname | sort | xargs) == "host1 host1 host2 host3" ]] ||
  fail "the ranks do not run on the emulated hosts"

cases=("$root"/tests/cases/{scenarios/small-scenarios-1,grid/small-grid-1}.json)
for case in "${cases[@]}"; do
  "$PENSTOCK" solve "$case" --schedule alone.json --quiet
  before=$(bytes_sent_by 3)
  on_hosts "$PENSTOCK" solve "$case" --schedule apart.json --threads 1 --quiet
  cmp alone.json apart.json || fail "$case has other digits over TCP"
  (($(bytes_sent_by 3) > before)) || fail "the last host sent nothing"
done

"$PENSTOCK" sweep "${cases[@]}" -o alone.h5 --summary alone.csv --quiet
on_hosts "$PENSTOCK" sweep "${cases[@]}" -o apart.h5 --summary apart.csv --threads 1 --quiet
diff <(cut -d, -f1-5,7- alone.csv) <(cut -d, -f1-5,7- apart.csv) ||
  fail "the sweep has other digits over TCP"
echo "ok: two solves and a sweep on three hosts"
