#pragma once

#include "engine/core/outline.h"
#include "engine/core/progress.h"
#include "engine/io/system/gdal_access.h"

namespace firnlight {

/// The polygons of any vector file that GDAL reads, in the file's order, converted to `crs`.
/// Parts are repaired and dissolved. Each is named by the first field that tells them all apart, or else by its label.
/// Throws BadInput.
[[nodiscard]] std::vector<Outline> readOutlines(const Path& path, const Crs& crs, const Progress& progress = {});

/// Writes the outlines, which are in `crs`, as a GeoPackage.
void writeOutlines(const Path& path, std::span<const Outline> outlines, const Crs& crs, const std::string& description);

} // namespace firnlight
