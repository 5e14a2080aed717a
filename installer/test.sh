#!/usr/bin/env bash
# Builds everything and runs the tests. Arguments go to ctest, such as -R shadows.
set -euo pipefail
cd "$(dirname "$0")/.."

installer/build.sh all
ctest --test-dir build --output-on-failure --no-tests=error --timeout 600 --parallel "$(nproc)" "$@"
