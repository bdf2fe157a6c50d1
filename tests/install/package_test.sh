#!/usr/bin/env bash
# Builds the Debian packages, unpacks one, and checks that it runs and declares what it loads.
set -euo pipefail
trap 'echo "failed at line $LINENO: $BASH_COMMAND" >&2' ERR

if ! command -v dpkg-shlibdeps >/dev/null || ! dpkg-query -W libopenmpi-dev >/dev/null; then
  echo "skipped: this build does not come from Debian's packages"
  exit 77
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

cpack --config "$PENSTOCK_BUILD/CPackConfig.cmake" >/dev/null
dpkg-deb --extract penstock_*.deb root
depends=" $(dpkg-deb --field penstock_*.deb Depends | sed 's/ ([^)]*)//g; s/,//g') "
[[ $depends == *" openmpi-bin "* ]]

mapfile -t libraries < <(objdump -p root/usr/bin/penstock | awk '$1 == "NEEDED" { print $2 }')
((${#libraries[@]} > 0))
for library in "${libraries[@]}"; do
  declared=no
  for owner in $(dpkg-query --search "*/$library" | cut -d : -f 1); do
    [[ $depends != *" $owner "* ]] || declared=yes
  done
  [[ $declared == yes ]] || { echo "no package among$depends holds $library" >&2 && exit 1; }
done

mpirun -n 2 root/usr/bin/penstock solve root/usr/share/penstock/inputs/tiny.json -o tiny.h5 --quiet
root/usr/bin/penstock check tiny.h5
[[ $(dpkg-deb --contents libpenstock-dev_*.deb) == */cmake/Penstock/PenstockConfig.cmake* ]]
