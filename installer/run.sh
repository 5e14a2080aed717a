#!/usr/bin/env bash
# Builds Firnlight, and opens the window on the given files or else on the demo valley.
# With no display, it downscales the demo valley on the command line.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
"$root/installer/build.sh"

hasDisplay() { [ -n "${DISPLAY:-}${WAYLAND_DISPLAY:-}" ]; }
if [ $# -gt 0 ] && hasDisplay; then
    exec "$root/build/bin/firnlight" "$@"
fi

demo=$root/build/demo
[ -e "$demo/demo.firnlight" ] || "$root/build/bin/firnlight-cli" demo --out "$demo" --overwrite >/dev/null
if hasDisplay; then
    exec "$root/build/bin/firnlight" "$demo/demo.firnlight"
fi

echo "There is no display, so the demo valley is downscaled on the command line:"
(
    set -x
    "$root/build/bin/firnlight-cli" downscale --dem "$demo/dem.tif" --radiation "$demo/radiation.nc" \
        --out "$demo/downscaled" --overwrite
)
echo "The map is $demo/downscaled/dssr.tif"
