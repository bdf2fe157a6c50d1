#!/usr/bin/env bash
# Fuzzes the text readers with libFuzzer, under the address and undefined-behaviour sanitizers.
# usage: scripts/fuzz.sh [SECONDS]        60 by default
# A finding is saved in build-fuzz/. Mend the fault, and add the file to tests/fuzz/corpus/.
set -euo pipefail
source "$(dirname "$0")/setup.sh"
cd "$root"

install_packages clang-14 libclang-rt-14-dev libfmt-dev rapidjson-dev zlib1g-dev doctest-dev
compiler=$(command -v clang++-14 || echo clang++)
folder="build-fuzz"
mkdir -p "$folder/corpus"

# One translation unit, without the files that need HDF5 or CMake's definitions.
for source in src/model/*.cpp src/io/*.cpp src/io/unit_commitment_jl/*.cpp tests/fuzz/readers.cpp; do
  [[ $source == src/io/case_file.cpp || $source == src/io/version.cpp ]] ||
    echo "#include \"$source\""
done >"$folder/all.cpp"
"$compiler" -std=c++20 -O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS -DDOCTEST_CONFIG_DISABLE \
  -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
  -I. -Iinclude -Isrc -Itests "$folder/all.cpp" -lfmt -lz -o "$folder/readers"

cp tests/io/*.json inputs/tables/*.csv "$folder/corpus"
"$folder/readers" -max_total_time="${1:-60}" -max_len=4096 -timeout=5 -rss_limit_mb=1024 \
  -artifact_prefix="$folder/" "$folder/corpus" tests/fuzz/corpus
