#!/usr/bin/env bash
# Times one clear-sky day at 10-minute steps on two threads: Firnlight, GRASS r.sun and SAGA.
# Usage: tests/bench/peers.sh DEM, where the DEM is projected, in metres.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
dem=$(realpath "${1:?Give a projected DEM.}")
"$root/installer/install-packages.sh" grass-core saga time
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

timed() {
    /usr/bin/time -f "$1: %e s, %U s of processor time, %M kB" -a -o "$work/times" "${@:2}" >/dev/null 2>&1
}
export -f timed
export work

# Firnlight is charged for everything: starting, reading, slope, sky view and a compressed result.
sky=(--dem "$dem" --threads 2 --linke 2 --diffuse isotropic --reflection none)
for attempt in 1 2 3; do
    timed "Firnlight, 1 day" "$root/build/bin/firnlight-cli" clearsky "${sky[@]}" --date 2021-08-17 --out "day$attempt"
done
timed "Firnlight, 30 days" "$root/build/bin/firnlight-cli" clearsky "${sky[@]}" --from 2021-08-17 --to 2021-09-15 --out month

# GRASS is charged for neither import, slope nor export.
# shellcheck disable=SC2016 # the inner shell expands these
grass --tmp-location "$dem" --exec bash -ec '
    r.in.gdal input="$1" output=dem
    g.region raster=dem
    r.slope.aspect elevation=dem slope=slope aspect=aspect
    day=(elevation=dem slope=slope aspect=aspect day=229 step=0.1666667 linke_value=2 albedo_value=0 nprocs=2)
    timed "r.sun, 1 day" r.sun "${day[@]}" glob_rad=marched
    timed "r.horizon, every 15 degrees" r.horizon elevation=dem step=15 output=horizon
    timed "r.sun with those horizons, 1 day" r.sun "${day[@]}" horizon_basename=horizon horizon_step=15 glob_rad=stored
' bash "$dem" >/dev/null 2>&1

timed "SAGA, 1 day" saga_cmd --cores=2 ta_lighting 2 -GRD_DEM "$dem" -GRD_DIRECT direct.sdat -GRD_DIFFUS diffuse.sdat \
    -LOCATION 1 -PERIOD 1 -DAY 2021-08-17 -HOUR_STEP 0.1666667 -METHOD 3 -SHADOW 0
cat "$work/times"
