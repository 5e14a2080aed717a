#!/usr/bin/env bash
# Runs the tests under sanitizers, in a build folder of its own. Further arguments go to ctest.
# Usage: tests/sanitize.sh address,undefined    or    tests/sanitize.sh thread
set -euo pipefail
cd "$(dirname "$0")/.."

sanitizers=${1:?Name the sanitizers: address,undefined or thread.}
folder=build-${sanitizers//,/-}
# ThreadSanitizer cannot see the locks of a Qt that was built without it, so it gets the engine alone.
if [ "$sanitizers" = thread ]; then desktop=OFF; else desktop=ON; fi
cmake -S . -B "$folder" -G Ninja --log-level=WARNING -DFIRNLIGHT_DESKTOP=$desktop -DFIRNLIGHT_SANITIZE="$sanitizers"
cmake --build "$folder" --parallel "$(nproc)"

export QTEST_FUNCTION_TIMEOUT=1800000
export TSAN_OPTIONS="ignore_noninstrumented_modules=1 suppressions=$PWD/tests/sanitize-suppressions.txt"
# ThreadSanitizer needs the fixed address layout that setarch gives.
setarch -R ctest --test-dir "$folder" --output-on-failure -L engine "${@:2}"
# D-Bus and the OpenGL driver keep a few blocks, which would fail every test of a window.
[ $desktop = OFF ] || ASAN_OPTIONS=detect_leaks=0 ctest --test-dir "$folder" --output-on-failure -LE engine "${@:2}"
