#!/bin/sh
# Fuzzes the station parsers under ASan and UBSan: tests/fuzz/run.sh [SECONDS], from the project's root, after a build.
# Needs clang and libclang-rt-dev. Failing inputs are left in build/fuzz.
# shellcheck disable=SC2086 # the flags are several words
set -eu
work=build/fuzz
flags="-std=c++20 -O1 -g1 -I. $(pkg-config --cflags uchardet) -fsanitize=fuzzer,address,undefined,float-cast-overflow -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS"
mkdir -p $work/corpus $work/objects

# Only the parsers are instrumented; the sun and the map projections come from the built engine.
for source in engine/io/stations/*.cpp engine/core/text.cpp engine/core/time.cpp engine/stations/quality_control.cpp \
    engine/stations/day_sun.cpp tests/fuzz/fuzz_station_text.cpp; do
    object=$work/objects/$(basename "$source" .cpp).o
    [ "$source" = engine/io/stations/containers.cpp ] || ccache "${CXX:-clang++}" $flags -c "$source" -o "$object"
done
"${CXX:-clang++}" $flags $work/objects/*.o -o $work/fuzz_station_text -Lbuild/lib -Wl,-rpath,"$PWD/build/lib" \
    -lfirnlight -lfmt -luchardet

# The format tests' samples are the seeds.
FIRNLIGHT_SEEDS=$work/corpus build/tests/bin/test_station_formats readsEachLayout >/dev/null
$work/fuzz_station_text -max_total_time="${1:-600}" -max_len=2048 -timeout=20 -use_value_profile=1 -print_final_stats=1 \
    -artifact_prefix=$work/ $work/corpus
