#!/usr/bin/env bash
# Asks the generated completion what it offers. Usage: completion.sh COMPLETION_FILE
set -uo pipefail
# shellcheck disable=SC1090
source "$1"
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder" && touch 'my dem.tif' || exit 1

status=0
offers() {
    local expected=$1
    COMP_WORDS=(firnlight-cli "${@:2}")
    COMP_CWORD=$(($# - 1))
    _firnlight_cli
    [ "${COMPREPLY[*]}" = "$expected" ] || { echo "After '${*:2}': '${COMPREPLY[*]}', not '$expected'"; status=1; }
}

offers 'downscale' down
offers '--max-slope' site --max
offers 'search random kmeans' site --method ''
offers 'my dem.tif' site --dem m
offers 'my dem.tif' site --dem first.tif m
offers '' site --count ''
offers '' site --count 4 m
offers 'my dem.tif' zonal --json ''
offers '' nonsense --
exit $status
