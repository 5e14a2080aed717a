#!/usr/bin/env bash
# Installs the engine into a scratch folder, builds the example against that copy alone, and runs it.
# Usage: installed_engine.sh BUILD_FOLDER EXAMPLE_FOLDER
set -euo pipefail
build=$1
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cp -r "$2" "$folder/example"
cd "$folder"

cmake --install "$build" --component engine --prefix "$folder/prefix"
cmake -S example -B example/build -G Ninja -DCMAKE_PREFIX_PATH="$folder/prefix" -DCMAKE_CXX_FLAGS='-Wall -Wextra -Werror'
cmake --build example/build
grep -F "$folder/prefix" <<<"$(ldd example/build/daily_mean)"

# A level plain at the equator, at the equinox. Above the air the day's mean is 1378 / pi = 439 W/m2, and a clear sky
# at sea level lets 70 to 80 % of that through.
printf '%s\n' 'ncols 3' 'nrows 3' 'xllcorner 0' 'yllcorner 0' 'cellsize 0.001' '9 9 9' '9 9 9' '9 9 9' >plain.asc
echo 'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]' >plain.prj
example/build/daily_mean plain.asc 2020-03-20 out | tee /dev/stderr |
    awk '$1 > 0.7 * 439 && $1 < 0.8 * 439 && $2 == "W/m2" { good = 1 } END { exit !good }'

# The library's errors arrive as the header's own type.
status=0
example/build/daily_mean missing.tif 2020-03-20 other 2>message || status=$?
[ $status -eq 2 ] && grep missing.tif message
