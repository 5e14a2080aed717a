#pragma once

#include "engine/io/system/gdal_access.h"

#include <optional>
#include <vector>

namespace firnlight {

/// GDAL's names of the heights in a container: the tiles of a zip without their quality layers, or one variable of
/// a NetCDF file. Empty for a plain raster. Throws BadInput if the variable is unclear.
[[nodiscard]] std::vector<std::string> demParts(const Path& path, const std::optional<std::string>& variable = {});

/// Whether a name has a word such as dem, srtm or elevation.
[[nodiscard]] bool hintsAtTerrain(std::string_view name);

} // namespace firnlight
