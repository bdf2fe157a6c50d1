#!/usr/bin/env bash
# Builds an sdist, and from it a wheel that carries its libraries and needs no MPI, into dist/.
# Then tries the wheel in a fresh environment outside the checkout.
set -euo pipefail
source "$(dirname "$0")/setup.sh"

install_packages "${build_packages[@]}" python3 python3-dev python3-venv ca-certificates
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
python3 -m venv tools
tools/bin/pip install -q --disable-pip-version-check auditwheel build nanobind patchelf \
  scikit-build-core wheel
PATH=$scratch/tools/bin:$PATH

hdf5=$root/build-wheel/hdf5
[[ -f $hdf5/copyright ]] || "$root/scripts/wheel-hdf5.sh" "$hdf5"
HDF5_ROOT=$hdf5 PENSTOCK_MPI=OFF CMAKE_BUILD_PARALLEL_LEVEL=$jobs \
  python -m build --no-isolation --outdir plain "$root" >&2
LD_LIBRARY_PATH=$hdf5/lib auditwheel repair --wheel-dir repaired plain/*.whl >&2

# The licences of the libraries ask that their texts go with them.
wheel unpack --dest unpacked repaired/*.whl >&2
contents=$(echo unpacked/*)
licences=$contents/penstock/licenses
mkdir -p "$licences" "$root/dist"
if find "$contents/penstock.libs" -type f | grep -E '/lib(curl|krb5|gssapi|k5crypto|ssl|crypto|gnutls)'; then
  echo "The wheel must not carry the network libraries above." >&2
  exit 1
fi
# What is compiled in, and so is not among the libraries.
packages=(libeigen3-dev libjs-dygraphs libtomlplusplus-dev rapidjson-dev)
for library in "$contents"/penstock.libs/*; do
  name=$(basename "$library" | sed -E 's/-[0-9a-f]{8}([.-])/\1/')
  [[ -e $hdf5/lib/$name ]] || packages+=("$(dpkg-query --search "*/$name" | sed -n '1s/:.*//p')")
done
for package in "${packages[@]}"; do
  cp "/usr/share/doc/$package/copyright" "$licences/$package"
done
cp "$hdf5/copyright" "$licences/hdf5"
cp "$(find tools/lib/python*/site-packages/nanobind-*.dist-info -name LICENSE)" "$licences/nanobind"
sed '/\*\//q' tools/lib/python*/site-packages/nanobind/ext/robin_map/include/tsl/robin_map.h \
  >"$licences/robin-map"
# Debian's files only name the common licences, such as KLU's LGPL and cctz's Apache licence.
mkdir "$licences/common-licenses"
mapfile -t named < <(grep -rhoP '/usr/share/common-licenses/[\w.+-]*\w' "$licences" | sort -u)
cp "${named[@]}" "$licences/common-licenses"
mkdir packed
wheel pack --dest-dir packed "$contents" >&2

python3 -m venv fresh
fresh/bin/pip install -q --disable-pip-version-check packed/*.whl
if ldd fresh/lib/python*/site-packages/penstock/_core*.so | grep ' => ' |
  grep -vE 'penstock\.libs|lib(c|m|z|dl|rt|resolv|pthread|gcc_s|stdc\+\+)\.so'; then
  echo "The wheel lacks the libraries above." >&2
  exit 1
fi
for text in "GNU LESSER GENERAL PUBLIC LICENSE" "TERMS AND CONDITIONS FOR USE, REPRODUCTION" \
  "Mozilla Public License Version 2.0" "Eclipse Public License" "Wenzel Jakob" "The HDF Group" \
  "Goetghebuer-Planchon"; do
  if ! grep -rqF "$text" fresh/lib/python*/site-packages/penstock/licenses; then
    echo "The wheel lacks the licence that has the words: $text" >&2
    exit 1
  fi
done
cp "$root/inputs/tiny.json" .
fresh/bin/penstock solve tiny.json -o tiny.h5 --quiet
fresh/bin/python - <<'PYTHON'
import penstock

result = penstock.solve("tiny.json")
assert result.dispatch.equals(penstock.read_result("tiny.h5").dispatch)
assert round(result.cost) == 13200 and "Dygraph" in penstock.report(result).html
PYTHON
cp plain/*.tar.gz packed/*.whl "$root/dist"
ls "$root"/dist/*
