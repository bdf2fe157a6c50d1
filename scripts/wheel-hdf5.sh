#!/usr/bin/env bash
# Builds Debian's source of HDF5 for the wheel. Debian's own build has a driver for S3, which would
# bring curl, Kerberos and OpenSSL into the wheel, where no security update reaches them.
# usage: scripts/wheel-hdf5.sh PREFIX [CONFIGURE OPTION...]
set -euo pipefail
source "$(dirname "$0")/setup.sh"
prefix=$(realpath -m "$1")

install_packages make dpkg-dev libaec-dev zlib1g-dev
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# Lists of its own, so that the system's sources stay as they are.
mkdir -p lists/partial
# shellcheck disable=SC2016  # apt fills in these fields
apt-get indextargets --no-release-info --format 'deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)' \
  "Identifier: Packages" "Component: main" |
  grep -E " $(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)(-security)? main$" |
  sed 's,^deb-src,& [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg],' |
  sort -u >sources.list
apt=(apt-get -qq -o "Dir::Etc::SourceList=$PWD/sources.list" -o Dir::Etc::SourceParts=-
  -o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD" -o "APT::Sandbox::User=$(id -un)")
"${apt[@]}" update >&2
"${apt[@]}" source --download-only hdf5 >&2
# apt has verified the files against the archive's key.
dpkg-source --no-check --extract hdf5_*.dsc source >/dev/null

# Thread safety, filters and the version of the interface are as in Debian's build.
mkdir build
cd build
../source/configure --quiet --prefix="$prefix" --enable-build-mode=production \
  --disable-{static,tests,tools,ros3-vfd} --enable-threadsafe --enable-unsupported \
  --with-zlib --with-szlib --with-default-api-version=v18 "${@:2}" >/dev/null
make --jobs "$jobs" install-strip >make.log 2>&1 || { tail -n 40 make.log >&2 && exit 1; }
cp ../source/debian/copyright "$prefix/copyright"
