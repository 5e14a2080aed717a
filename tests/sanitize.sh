#!/usr/bin/env bash
# Runs the engine's tests under sanitizers, in a build folder of its own. Further arguments go to ctest.
# Usage: tests/sanitize.sh address,undefined    or    tests/sanitize.sh thread
set -euo pipefail
cd "$(dirname "$0")/.."

sanitizers=${1:?Name the sanitizers: address,undefined or thread.}
folder=build-${sanitizers//,/-}
cmake -S . -B "$folder" -G Ninja --log-level=WARNING -DFIRNLIGHT_DESKTOP=OFF -DFIRNLIGHT_SANITIZE="$sanitizers"
cmake --build "$folder" --target engine_tests
# ThreadSanitizer needs the fixed address layout that setarch gives.
TSAN_OPTIONS="ignore_noninstrumented_modules=1 suppressions=$PWD/tests/sanitize-suppressions.txt" \
    setarch -R env QTEST_FUNCTION_TIMEOUT=1800000 ctest --test-dir "$folder" --output-on-failure -L engine "${@:2}"
