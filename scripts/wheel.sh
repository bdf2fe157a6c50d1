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
tools/bin/pip install -q --disable-pip-version-check auditwheel build patchelf wheel
PATH=$scratch/tools/bin:$PATH

PENSTOCK_MPI=OFF CMAKE_BUILD_PARALLEL_LEVEL=$jobs python -m build --outdir plain "$root" >&2
auditwheel repair --wheel-dir repaired plain/*.whl >&2

# The licences of the libraries ask that their texts go with them.
wheel unpack --dest unpacked repaired/*.whl >&2
contents=$(echo unpacked/*)
mkdir -p "$contents/penstock/licenses" "$root/dist"
for library in "$contents"/penstock.libs/*; do
  name=$(basename "$library" | sed -E 's/-[0-9a-f]{8}([.-])/\1/')
  package=$(dpkg-query --search "*/$name" | sed -n '1s/:.*//p')
  cp "/usr/share/doc/$package/copyright" "$contents/penstock/licenses/$package"
done
for package in libeigen3-dev libjs-dygraphs libtomlplusplus-dev rapidjson-dev; do
  cp "/usr/share/doc/$package/copyright" "$contents/penstock/licenses/$package"
done
mkdir packed
wheel pack --dest-dir packed "$contents" >&2

python3 -m venv fresh
fresh/bin/pip install -q --disable-pip-version-check packed/*.whl
if ldd fresh/lib/python*/site-packages/penstock/_core*.so | grep ' => ' |
  grep -vE 'penstock\.libs|lib(c|m|z|dl|rt|resolv|pthread|gcc_s|stdc\+\+)\.so'; then
  echo "The wheel lacks the libraries above." >&2
  exit 1
fi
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
