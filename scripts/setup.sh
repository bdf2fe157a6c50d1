#!/usr/bin/env bash
# Functions that the other scripts share. Source it; it runs nothing by itself.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$root/build
python=$root/.venv/bin/python3

build_packages=(
  g++ cmake ninja-build pkg-config openmpi-bin libopenmpi-dev libhdf5-dev
  libboost-program-options-dev doctest-dev coinor-libcbc-dev libbz2-dev liblapack-dev
  libeigen3-dev libsuitesparse-dev libfmt-dev rapidjson-dev libtomlplusplus-dev zlib1g-dev libjs-dygraphs
  libcctz-dev tzdata libminizip-dev libpugixml-dev
)

# Login nodes have many cores, and little memory for each user.
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(env -u OMP_NUM_THREADS nproc)}
jobs=$((jobs > 8 ? 8 : jobs))

# Installs those of the named Debian packages that are missing, where that is possible. Elsewhere
# it goes on, since modules may provide them.
install_packages() {
  command -v apt-get >/dev/null || return 0
  local package missing=() as_root=(env DEBIAN_FRONTEND=noninteractive)
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null || [[ " $(id -nG) " != *" sudo "* ]]; then
      echo "Without root, going on without these Debian packages: ${missing[*]}" >&2
      return 0
    fi
    as_root=(sudo "${as_root[@]}")
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get -qq update >&2 || true
  "${as_root[@]}" apt-get -qq -o DPkg::Lock::Timeout=300 install -y --no-install-recommends \
    "${missing[@]}" >/dev/null || echo "Could not install them; going on without." >&2
}

# Makes $python an interpreter that has the packages of scripts/requirements.txt.
install_python_packages() {
  local wanted=$root/scripts/requirements.txt installed=$root/.venv/penstock-requirements.txt
  if cmp -s "$wanted" "$installed"; then
    return 0
  fi
  install_packages python3 python3-dev python3-venv ca-certificates
  echo "Installing Python packages into $root/.venv" >&2
  python3 -m venv --system-site-packages "$root/.venv" &&
    "$python" -m pip install -q --disable-pip-version-check -r "$wanted" >&2 &&
    cp "$wanted" "$installed"
}

explain_requirements() {
  cat >&2 <<'TEXT'

Penstock could not be configured. It needs:
  a C++20 compiler with OpenMP (GCC 12 or later), CMake 3.21, pkg-config, MPI,
  HDF5 1.10.2 with its high-level library, Boost.Program_options, Cbc 2.10, fmt 9,
  cctz, Eigen 3.3, KLU and CAMD (SuiteSparse), RapidJSON, toml++ 3, zlib, minizip, pugixml,
  dygraphs 2 and, for the tests, doctest.
On a cluster, load them (`module avail` gives your site's names), for example:
  module load gcc cmake openmpi hdf5 boost cbc cctz eigen suitesparse fmt rapidjson tomlplusplus minizip pugixml doctest
Put the prefix of any that you install yourself in CMAKE_PREFIX_PATH. Then run this again, or:
  cmake -S . -B build && cmake --build build -j
TEXT
  echo "On Debian 12, as root: apt-get install ${build_packages[*]}" >&2
}

# Configures build/ as a release build. Arguments go to CMake.
configure() {
  install_packages "${build_packages[@]}"
  local options=(-DCMAKE_BUILD_TYPE=Release -DCMAKE_UNITY_BUILD=ON --log-level=WARNING)
  if [[ ! -f $build/CMakeCache.txt ]] && command -v ninja >/dev/null; then
    options+=(-G Ninja)
  fi
  if ! cmake -S "$root" -B "$build" "${options[@]}" "$@" >/dev/null; then
    # What CMake failed to find must be sought afresh once the modules are loaded.
    rm -f "$build/CMakeCache.txt"
    explain_requirements
    return 1
  fi
}
