#!/usr/bin/env bash
# Builds the Debian packages into build/packages: firnlight, and firnlight-qgis where QGIS's libraries are found.
set -euo pipefail
cd "$(dirname "$0")/.."

installer/install-packages.sh dpkg-dev file
installer/build.sh programs reference
rm -rf build/packages
# CPack takes the files' modes from this.
umask 022
cpack --config build/CPackConfig.cmake
rm -rf build/packages/_CPack_Packages
echo "Install with: sudo apt install ./build/packages/*.deb"
