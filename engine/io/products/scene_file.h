#pragma once

#include "engine/io/system/gdal_access.h"
#include "engine/radiation/snapshots/scene.h"

namespace firnlight {

/// Whether it is a Sentinel-2 product of any level: a .SAFE folder, its zip, its MTD_MSIL2A.xml, or a folder
/// that holds one such folder.
[[nodiscard]] bool isScene(const Path& path);

/// Opens a Sentinel-2 L2A product; its images are read later, by the window. Throws BadInput that names what lacks.
[[nodiscard]] Scene openScene(const Path& path, const Progress& progress = {});

} // namespace firnlight
