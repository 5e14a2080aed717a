#!/usr/bin/env bash
# Installs missing packages, and builds the programs into build/bin. Arguments name other targets, such as `all`.
# FIRNLIGHT_CMAKE_FLAGS adds settings, such as -DFIRNLIGHT_WARNINGS_AS_ERRORS=ON.
set -euo pipefail
cd "$(dirname "$0")/.."

mapfile -t packages < <(sed 's/#.*//' installer/packages/*.txt | xargs -n 1)
installer/install-packages.sh "${packages[@]}"

# A compiler needs up to 1.5 GB, so a small machine gets fewer than it has cores.
jobs=$(awk -v cores="$(nproc)" '/^MemTotal/ { n = int($2 / 1500000); print (n < 1 ? 1 : n < cores ? n : cores) }' /proc/meminfo)
read -ra flags <<<"${FIRNLIGHT_CMAKE_FLAGS:-}"
cmake -S . -B build -G Ninja --log-level=WARNING "${flags[@]}"
cmake --build build --parallel "$jobs" --target "${@:-programs}"
